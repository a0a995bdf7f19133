defaults: [sensornet, _self_]
description: SensorNet after a random search over the paper's Table 3.
shrunken: 6 trials of at most 1,200 steps.
tune:
  trials: 6
  space: # the table's two losses are one function, so they are no choice here
    network.filters: [16, 32, 64, 128]
    network.activation: [relu, tanh]
    recipe.epochs: [10, 20, 30, 40] # the table's are five times these
    recipe.batch_size: [16, 32, 64, 128]
    recipe.optimiser: [adam, rmsprop, sgd]
    recipe.learning_rate: [0.1, 0.01, 0.001, 0.0001]
