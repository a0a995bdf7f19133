_target_: imubench.encodings.raw.Raw
magnitudes: true
