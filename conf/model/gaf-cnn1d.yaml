description: Two 1-D convolutions on a 256 px Gramian summation field.
citation: Boukhennoufa et al., Improving the activity recognition using GMAF and transfer learning
shrunken: 32 filters of 64.
encoding: {name: gasf, form: factors}
estimator:
  _target_: imubench.training.neural.Neural
  network:
    _target_: imubench.models.cnn1d.Cnn1d
    _partial_: true
    filters: 32
    kernel: 2
    pool: 8
    dropout: 0.2
    factored: true
  recipe:
    _target_: imubench.training.recipe.Recipe
    epochs: 30
    max_steps: 1500
    learning_rate: 0.003
    schedule: one-cycle
