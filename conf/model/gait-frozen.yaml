defaults: [gait-transfer, _self_]
description: Pretrained DeepGaitID, frozen under a new head.
estimator: {frozen: true}
