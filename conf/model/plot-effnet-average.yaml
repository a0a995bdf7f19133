defaults: [plot-effnet, _self_]
description: plot-effnet on the last stage's average over the image, as in the paper.
encoding: {name: plot-effnet, stage: null, grid: [1, 1]}
estimator: {recipe: {max_steps: 3000, learning_rate: 0.003}}
