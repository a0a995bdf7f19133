format_version: 1
description: Fifteen gym exercises, from an accelerometer on the wrist.
dataset: ulift
filter: {rate: 50, cutoff_hz: 20, order: 3}
segmentation: {_target_: imubench.signals.windows.Windows, length: 200, step: 200}
protocols: [subjects]
caveat: Each recording holds one class, which flatters models that use context.
