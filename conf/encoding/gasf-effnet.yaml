_target_: imubench.encodings.embedding.Embedding
backbone: efficientnet-lite0
weights: null
stage: 5
grid: [12, 12]
image:
  _target_: imubench.encodings.gramian.Gramian
  method: summation
  size: ${budget.backbone_px}
  scaling: window
  form: rgb
  acc_limit: 2.0  # g, for fixed scaling
  gyro_limit: 4.0  # rad/s
