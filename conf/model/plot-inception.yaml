defaults: [plot-effnet, _self_]
description: A new last layer on a frozen Inception v3, which sees stacked plots.
requires: torchvision
encoding: plot-inception
