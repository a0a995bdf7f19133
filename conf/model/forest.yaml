description: A random forest on about 110 statistics.
citation: Breiman, Random forests
encoding: statistics
estimator:
  _target_: imubench.models.forest.Forest
  trees: 200
