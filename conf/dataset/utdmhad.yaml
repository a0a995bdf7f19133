format_version: 1
description: 8 people, 27 actions, 861 trials; one sensor on the right wrist or thigh, 50 Hz
citation: >-
  Chen, Jafari and Kehtarnavaz, UTD-MHAD: a multimodal dataset for human action recognition
  utilizing a depth camera and a wearable inertial sensor, ICIP 2015
terms: No licence found; ask the authors before any use beyond research.
channels: [acc_x, acc_y, acc_z, gyro_x, gyro_y, gyro_z]
source:
  url: https://personal.utdallas.edu/~kehtar/UTD-MAD/Inertial.zip
  files: ["*_inertial.mat"]
  digest: 70ce18d09e90c4ce8166d50f6b94e5152416957c9b8e342a71bbb9af08a7ee9e
loader:
  _target_: imubench.datasets.utdmhad.load
