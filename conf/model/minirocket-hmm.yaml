description: MiniRocket, decoded by a hidden Markov model.
citation: Rabiner, A tutorial on hidden Markov models
members: {minirocket: 1}
decoder: {_target_: imubench.models.decoders.HiddenMarkov}
