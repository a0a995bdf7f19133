format_version: 1
description: Seven shoulder exercises, from a watch on either arm.
dataset: shoulder
filter: {rate: 50, cutoff_hz: 20, order: 3}
segmentation: {_target_: imubench.signals.windows.Windows, length: 200, step: 100}
protocols: [subjects]
mirror: x
pretrain_on: [hapt-gait]
caveat: Each recording holds one class, which flatters models that use context.
