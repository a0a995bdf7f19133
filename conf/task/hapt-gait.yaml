format_version: 1
description: Who is walking, in HAPT. A source for pretraining.
dataset: hapt
filter: {rate: 50}
segmentation: {_target_: imubench.signals.gait.GaitCycles, length: 100}
classes: [walking]
target: person
protocols: [recordings]
