description: DeepGaitID and its head from random weights, the control for transfer.
citation: Prabhu, Tietz and Ta, Classifying humans using deep time-series transfer learning
encoding: triad
estimator:
  _target_: imubench.training.neural.Neural
  network:
    _target_: imubench.models.deepgait.DeepGait
    _partial_: true
    filters: 32
    kernels: [12, 5, 5, 3, 3, 3, 3]
    pooled: 2
  recipe:
    _target_: imubench.training.recipe.Recipe
    epochs: 60
    max_steps: 1000
    batch_size: 32
    optimiser: rmsprop
    learning_rate: 0.001
    schedule: plateau
    patience: 16
    label_smoothing: 0.1
