defaults: [plot-effnet-average, _self_]
description: plot-inception on the last stage's average over the image, as in the paper.
requires: torchvision
encoding: {name: plot-inception}
