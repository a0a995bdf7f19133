format_version: 1
description: Who is squatting, from the gyroscope alone, as in Prabhu et al.
dataset: squat20
filter: {rate: 50}
segmentation:
  _target_: imubench.signals.windows.Windows
  length: 100
  step: 100
  inside_intervals: true
channels: [gyro_x, gyro_y, gyro_z]
target: person
protocols: [random-60-40, recordings]
seeds: 3
