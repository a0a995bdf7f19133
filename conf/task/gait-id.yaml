format_version: 1
description: Who is walking, from one gait cycle of a walk that the model has not seen.
dataset: gaitauth
filter: {rate: 50}
segmentation: {_target_: imubench.signals.gait.GaitCycles, length: 100}
target: person
protocols: [recordings]
caveat: Each recording holds one class, which flatters models that use context.
