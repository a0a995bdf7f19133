format_version: 1
description: 8 people, 19 daily and sports activities in 9,120 pieces of 5 s; five units, 25 Hz
citation: >-
  Altun, Barshan and Tunçel, Comparative study on classifying human activities with miniature
  inertial and magnetic sensors, Pattern Recognition 43, 2010
terms: CC BY 4.0, as third parties report it; cite the paper.
channels: [
  torso.acc_x, torso.acc_y, torso.acc_z,
  torso.gyro_x, torso.gyro_y, torso.gyro_z,
  right_arm.acc_x, right_arm.acc_y, right_arm.acc_z,
  right_arm.gyro_x, right_arm.gyro_y, right_arm.gyro_z,
  left_arm.acc_x, left_arm.acc_y, left_arm.acc_z,
  left_arm.gyro_x, left_arm.gyro_y, left_arm.gyro_z,
  right_leg.acc_x, right_leg.acc_y, right_leg.acc_z,
  right_leg.gyro_x, right_leg.gyro_y, right_leg.gyro_z,
  left_leg.acc_x, left_leg.acc_y, left_leg.acc_z,
  left_leg.gyro_x, left_leg.gyro_y, left_leg.gyro_z,
]
source:
  url: https://archive.ics.uci.edu/static/public/256/daily+and+sports+activities.zip
  files: ["a??/p?/s??.txt"]
  digest: de71cd9efa6a8c358fa8c22b475fc748478cb5052dc377b6a6f965b6838d54c0
loader:
  _target_: imubench.datasets.dsads.load
