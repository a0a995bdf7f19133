_target_: imubench.encodings.plot.Plot
size: 470
line_px: 1.5
scaling: fixed
acc_limit: 2.0  # g: one number, or three for x, y and z
gyro_limit: 4.0  # rad/s
