_target_: imubench.encodings.aligned.Aligned
