format_version: 1
description: 24 people, 6 activities; phone in a trouser pocket, 50 Hz
citation: >-
  Malekzadeh et al., Mobile sensor data anonymization, IoTDI 2019
terms: MIT licence.
channels: [acc_x, acc_y, acc_z, gyro_x, gyro_y, gyro_z]
source:
  url: https://raw.githubusercontent.com/mmalekzadeh/motion-sense/2a0c72755f898ae509e5cb3a1cd58f8c55db5499/data/A_DeviceMotion_data.zip
  files: ["A_DeviceMotion_data/*/sub_*.csv"]
  digest: a95657df11ac7b74d94f2793d8cba7235011dcb84fec3ec285f11b76640be701
loader:
  _target_: imubench.datasets.motionsense.load
