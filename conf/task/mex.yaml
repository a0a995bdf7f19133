format_version: 1
description: Seven exercises for low back pain, from accelerometers on the thigh and the wrist.
dataset: mex
placements: [thigh, wrist]
filter: {rate: 50}
segmentation: {_target_: imubench.signals.windows.Windows, length: 250, step: 125}
protocols: [subjects]
caveat: Each recording holds one class, which flatters models that use context.
