format_version: 1
description: A correct squat or one of seven faults, from a sensor on the lower back.
dataset: squat20
filter: {rate: 50}
segmentation:
  _target_: imubench.signals.windows.Windows
  length: 100
  step: 100
  inside_intervals: true
protocols: [random-60-40, subjects]
seeds: 3
