_target_: imubench.encodings.spectrogram.Spectrogram
size: ${budget.image_px}
window: 32
