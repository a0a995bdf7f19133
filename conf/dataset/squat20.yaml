format_version: 1
description: 20 people, 587 squats in 8 forms, each cut to 100 samples; sensor on the lower back
citation: >-
  Prabhu, Tietz and Ta, Classifying humans using deep time-series transfer learning: accelerometric
  gait-cycles to gyroscopic squats, MiLeTS 2019
terms: No licence stated; ask the authors before any use beyond research.
channels: [acc_x, acc_y, acc_z, gyro_x, gyro_y, gyro_z]
source:
  url: https://raw.githubusercontent.com/vinayprabhu/GaitID-2-SquatID/a12480266a4e221556ae8b81e0c775c5116fac82/data_experiments.zip
  files: ["X_acc_100.npy", "X_gyr_100.npy", "y_acc_100.npy", "type_labels.npy"]
  digest: 06b5b5f0ee797da35882f266d01fdb018e2acf9ddcc91dcf9548627033e8b7d2
loader:
  _target_: imubench.datasets.squat20.load
