_target_: imubench.encodings.embedding.Embedding
backbone: inception-v3
weights: null
stage: 4
grid: [6, 4]
image:
  _target_: imubench.encodings.plot.Plot
  size: 299
  line_px: 1.5
  scaling: fixed
  acc_limit: 2.0  # g: one number, or three for x, y and z
  gyro_limit: 4.0  # rad/s
