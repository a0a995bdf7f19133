defaults: [gaf-effnet, _self_]
description: A new last layer on a frozen VGG16, which sees a difference field.
requires: torchvision
encoding: gadf-vgg16
