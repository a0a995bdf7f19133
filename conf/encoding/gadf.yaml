_target_: imubench.encodings.gramian.Gramian
method: difference
size: 256
scaling: window
form: matrix
acc_limit: 2.0  # g, for fixed scaling
gyro_limit: 4.0  # rad/s
