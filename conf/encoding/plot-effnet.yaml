_target_: imubench.encodings.embedding.Embedding
backbone: efficientnet-lite0
weights: null
stage: 5
grid: [6, 8]
image:
  _target_: imubench.encodings.plot.Plot
  size: ${budget.backbone_px}
  line_px: 1.5
  scaling: fixed
  acc_limit: 2.0  # g: one number, or three for x, y and z
  gyro_limit: 4.0  # rad/s
