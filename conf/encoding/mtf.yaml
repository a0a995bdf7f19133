_target_: imubench.encodings.mtf.MarkovField
size: ${budget.image_px}
bins: 8
