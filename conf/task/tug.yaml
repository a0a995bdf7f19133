format_version: 1
description: The five phases of a Timed Up and Go test, from a phone in a trouser pocket.
dataset: tug
filter: {rate: 50}
# 0.64 s: a test begins and ends with about half a second of sitting, which must win some windows.
segmentation: {_target_: imubench.signals.windows.Windows, length: 32, step: 16}
protocols: [subjects]
continuous: true
spans:
  tug: {from: standing_up, to: sitting_down}
caveat: Every test follows one script, which flatters models that use context.
