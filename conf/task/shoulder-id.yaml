format_version: 1
description: Who is doing a shoulder exercise, from a set that the model has not seen.
dataset: shoulder
filter: {rate: 50, cutoff_hz: 20, order: 8}
segmentation: {_target_: imubench.signals.repetitions.Repetitions, length: 100}
target: person
protocols: [recordings]
pretrain_on: [hapt-gait]
caveat: Each recording holds one class, which flatters models that use context.
