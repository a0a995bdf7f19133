description: VGG16 with every layer retrained on a summation field.
citation: Boukhennoufa et al., Improving the activity recognition using GMAF and transfer learning
requires: torchvision
encoding: {name: gasf, form: rgb, size: 128}
estimator:
  _target_: imubench.training.neural.Neural
  scaling: none
  network:
    _target_: imubench.models.backbones.BackboneClassifier
    _partial_: true
    name: vgg16
    weights: null
  recipe:
    _target_: imubench.training.recipe.Recipe
    epochs: 10
    batch_size: 32
    learning_rate: 0.0001
    patience: 3
