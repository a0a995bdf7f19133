description: A new last layer on a frozen EfficientNet-Lite0, which sees a summation field.
citation: Boukhennoufa et al., Improving the activity recognition using GMAF and transfer learning
encoding: gasf-effnet
estimator:
  _target_: imubench.training.neural.Neural
  network:
    _target_: imubench.models.last_layer.LastLayer
    _partial_: true
  recipe:
    _target_: imubench.training.recipe.Recipe
    epochs: 40
    max_steps: 2000
    batch_size: 100
    learning_rate: 0.001
    weight_decay: 0.1
    schedule: one-cycle
