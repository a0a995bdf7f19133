_target_: imubench.encodings.embedding.Embedding
backbone: vgg16
weights: null
stage: 3
grid: [6, 3]
image:
  _target_: imubench.encodings.gramian.Gramian
  method: summation
  size: 128
  scaling: window
  form: rgb
  acc_limit: 2.0  # g, for fixed scaling
  gyro_limit: 4.0  # rad/s
