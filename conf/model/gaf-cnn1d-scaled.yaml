defaults: [gaf-cnn1d, _self_]
description: gaf-cnn1d with each channel's range fitted on training data.
encoding: {scaling: train}
