description: Two 2-D convolutions on a Gramian summation field in colour.
citation: Boukhennoufa et al., Improving the activity recognition using GMAF and transfer learning
shrunken: 16 filters of 64, strided, on 96 px of 128.
encoding:
  name: gasf
  form: rgb
  size: 96
estimator:
  _target_: imubench.training.neural.Neural
  network:
    _target_: imubench.models.cnn2d.Cnn2d
    _partial_: true
    filters: 16
    kernel: 3
    stride: 2
    pool: 4
  recipe:
    _target_: imubench.training.recipe.Recipe
    epochs: 30
    max_steps: 1200
    batch_size: 32
    learning_rate: 0.003
    schedule: one-cycle
