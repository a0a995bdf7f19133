format_version: 1
description: 25 people, 11 of them aged 77 to 95; 11 daily activities and 8 timed falls; watch, 50 Hz
citation: >-
  Marques and Moreno, Online fall detection using wrist devices, Sensors 23, 1146, 2023
terms: No licence stated; ask the authors before any use beyond research.
channels: [acc_x, acc_y, acc_z, gyro_x, gyro_y, gyro_z]
source:
  url: https://github.com/joaojtmarques/WEDA-FALL/archive/392c0bf60629f8f5df7da96e49a9e074502d2199.zip
  files: ["50Hz/*/U*_R??_accel.csv", "50Hz/*/U*_R??_gyro.csv", "fall_timestamps.csv"]
  digest: 2cc066d176291cf297760a372cf2c658e9dd26a7eea5eba9f2a12ab840c6fbde
loader:
  _target_: imubench.datasets.wedafall.load
