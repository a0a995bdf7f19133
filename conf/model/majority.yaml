description: Always the commonest class.
encoding: statistics
estimator:
  _target_: imubench.models.majority.Majority
