_target_: imubench.encodings.features_19.Features19
