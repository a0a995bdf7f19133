description: A small residual network with augmentation; a member of the flagship.
encoding: raw-magnitudes
estimator:
  _target_: imubench.training.neural.Neural
  augmentation: {_target_: imubench.signals.augmentation.Augmentation}
  network:
    _target_: imubench.models.stridenet.StrideNet
    _partial_: true
    widths: [32, 48, 64, 96]
  recipe:
    _target_: imubench.training.recipe.Recipe
    epochs: 60
    max_steps: 1300
    learning_rate: 0.005
    weight_decay: 0.05
    schedule: one-cycle
    label_smoothing: 0.05
    balance: 0.5
