_target_: imubench.encodings.features_561.Features561
