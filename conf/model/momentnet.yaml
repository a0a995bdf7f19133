description: A small network that labels every moment, decoded by the order and durations of events.
moments: true
decoder: {_target_: imubench.models.semi_markov.SemiMarkov}
estimator:
  _target_: imubench.training.moments.MomentTrainer
  network: {_target_: imubench.models.momentnet.MomentNet, _partial_: true}
  recipe:
    _target_: imubench.training.recipe.Recipe
    epochs: 60
    min_steps: 1000
    max_steps: 2000
    batch_size: 8
    learning_rate: 0.006
    weight_decay: 0.1
    schedule: one-cycle
    label_smoothing: 0.02
    balance: 0.75
