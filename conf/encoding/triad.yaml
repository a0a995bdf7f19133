_target_: imubench.encodings.triad.Triad
sensors: [gyro, acc, lin_acc]
length: 100
