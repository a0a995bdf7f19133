format_version: 1
description: Who is walking, in MotionSense. A source for pretraining.
dataset: motionsense
filter: {rate: 50}
segmentation: {_target_: imubench.signals.gait.GaitCycles, length: 100}
classes: [walking]
target: person
protocols: [recordings]
