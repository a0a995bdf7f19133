defaults: [gaf-cnn1d, _self_]
description: Two 1-D convolutions on a 256 px Gramian difference field.
encoding: {name: gadf}
