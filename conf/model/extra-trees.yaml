description: Extremely randomised trees on about 110 statistics; a member of the flagship.
citation: Geurts, Ernst and Wehenkel, Extremely randomized trees
encoding: statistics
estimator:
  _target_: imubench.models.forest.Forest
  trees: 100
  extra: true
  balance: 0.5
