encoding: raw
estimator: {_target_: centroids.Centroids}
