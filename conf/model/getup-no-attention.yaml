defaults: [getup, _self_]
description: Get Up! without attention.
estimator: {network: {attention: false}}
