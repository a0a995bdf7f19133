defaults: [gaf-effnet, _self_]
description: A new last layer on a frozen VGG16, which sees a summation field.
requires: torchvision
encoding: gasf-vgg16
