format_version: 1
description: 13 people, 4 punches, 73 recordings with model-labelled intervals; glove sensor, 25 Hz
citation: >-
  Punch Buddy Fight Club, github.com/mdhwang/Punch-Buddy-Fight-Club, recorded in 2019
terms: No licence stated; ask the author before any use beyond research.
channels: [acc_x, acc_y, acc_z, gyro_x, gyro_y, gyro_z]
source:
  url: https://github.com/mdhwang/Punch-Buddy-Fight-Club/archive/4b0a927a910409d2da3537e3719d9330b748fba7.zip
  files: ["data/archive/*/*_Accelerometer_*.csv", "data/archive/*/*_Gyroscope_*.csv"]
  digest: 7cd6300968b78a011e07b5b1c6a944b59011d27af16196cd75bcedca5e384650
loader:
  _target_: imubench.datasets.punches.load
