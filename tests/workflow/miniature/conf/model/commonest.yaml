encoding: raw
estimator: {_target_: imubench.models.majority.Majority}
