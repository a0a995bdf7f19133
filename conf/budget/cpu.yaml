# Sizes that two cores can train. The model files hold this budget's recipes.
backbone_px: 128
image_px: 48
run_costly: false
