format_version: 1
description: Seven shoulder exercises, one repetition at a time.
dataset: shoulder
filter: {rate: 50, cutoff_hz: 20, order: 8}
segmentation: {_target_: imubench.signals.repetitions.Repetitions, length: 250}
protocols: [random-80-20, subjects]
mirror: x
pretrain_on: [hapt-gait]
caveat: Each recording holds one class, which flatters models that use context.
