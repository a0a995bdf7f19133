defaults: [getup, _self_]
description: Get Up! with a GRU that runs in one direction.
estimator: {network: {bidirectional: false}}
