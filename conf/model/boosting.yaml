description: Gradient-boosted trees on about 110 statistics.
citation: Friedman, Greedy function approximation
encoding: statistics
estimator:
  _target_: imubench.models.boosting.Boosting
  rounds: 80
  learning_rate: 0.15
