defaults: [gaf-effnet, _self_]
description: A new last layer on a frozen EfficientNet-Lite0, which sees a difference field.
encoding: gadf-effnet
