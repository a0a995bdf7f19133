format_version: 1
description: 35 people, 15 gym exercises, 2,355 sets with repetition counts; wrist accelerometer
citation: >-
  Lim, Oh and Choi, uLift: adaptive workout tracker using a single wrist-worn accelerometer, IEEE
  Access 12, 2024
terms: No licence stated; the authors ask that research cites the paper.
channels: [acc_x, acc_y, acc_z]
source:
  url: https://github.com/JeiKeiLim/uLift-dataset/archive/dbdd16ea40ceb435f165d9c6eea36bd446e4064d.zip
  files: ["*_segment[0-9][0-9]_[0-9][0-9].csv", "*_segment[0-9][0-9]_[0-9][0-9].info"]
  digest: e4d8fa05e47959f1c28c8be708b2752b500b58b8c8417f6f12e7e70885bcb949
loader:
  _target_: imubench.datasets.ulift.load
