description: EfficientNet-Lite0's first five stages, all retrained on a difference field.
citation: Boukhennoufa et al., Improving the activity recognition using GMAF and transfer learning
encoding: {name: gadf, form: rgb, size: 128}
estimator:
  _target_: imubench.training.neural.Neural
  scaling: none
  network:
    _target_: imubench.models.backbones.BackboneClassifier
    _partial_: true
    name: efficientnet-lite0
    weights: null
    stage: 5
    grid: [12, 12]
    gentle: true
  recipe:
    _target_: imubench.training.recipe.Recipe
    epochs: 10
    max_steps: 400
    batch_size: 32
    learning_rate: 0.0007
    weight_decay: 0.1
    schedule: one-cycle
