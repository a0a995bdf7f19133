defaults: [cnn1d, _self_]
encoding: raw
estimator:
  recipe: {epochs: 2, max_steps: 10}
