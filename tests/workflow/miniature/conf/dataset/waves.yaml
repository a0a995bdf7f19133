channels: [acc_x, acc_y, acc_z]
watch: [recordings]
loader: {_target_: waves.load, folder: recordings}
