description: Two 2-D convolutions on spectrograms.
encoding: spectrogram
estimator:
  _target_: imubench.training.neural.Neural
  network:
    _target_: imubench.models.cnn2d.Cnn2d
    _partial_: true
    filters: 16
    kernel: 3
    stride: 1
    pool: 4
  recipe:
    _target_: imubench.training.recipe.Recipe
    epochs: 30
    max_steps: 500
    batch_size: 32
    learning_rate: 0.003
    schedule: one-cycle
