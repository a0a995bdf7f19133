format_version: 1
description: Four punches and idling, from a sensor in a glove. Intervals are model-labelled.
dataset: punches
filter: {rate: 25}
segmentation: {_target_: imubench.signals.windows.Windows, length: 64, step: 32}
labelling: last
idle: true
protocols: [chronological, subjects]
continuous: true
caveat: Each recording holds one kind of punch, which flatters models that use context.
