defaults: [gaf-cnn2d, _self_]
description: Two 2-D convolutions on a Gramian difference field in colour.
encoding: {name: gadf}
