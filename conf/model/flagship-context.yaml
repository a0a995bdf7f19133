description: The flagship, decoded by a hidden Markov model.
members: {flagship: 1}
decoder: {_target_: imubench.models.decoders.HiddenMarkov}
