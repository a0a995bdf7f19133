format_version: 1
description: 38 people, 721 walks; phone accelerometer, 25 Hz
citation: >-
  Hoang, Choi and Nguyen, On the instability of sensor orientation in gait verification on mobile
  phone, SECRYPT 2015
terms: Academic or research use only; no commercial use.
channels: [acc_x, acc_y, acc_z]
source:
  url: https://github.com/thanghoang/GaitAuth/archive/4c26ec0499262aa1f81b7ea10b10ced31de7382f.zip
  files: ["DATASET/ID*Accelerometer_*.txt"]
  digest: 3f24ada5ba6b5b9a715491ad41cb3d6744fb38f80fa0b8e0e3c0eb8d70f30efd
loader:
  _target_: imubench.datasets.gaitauth.load
