description: momentnet blended with the flagship, decoded by the order and durations of events.
members: {momentnet: 2, flagship: 1}
decoder: {_target_: imubench.models.semi_markov.SemiMarkov}
