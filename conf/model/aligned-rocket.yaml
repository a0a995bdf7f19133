description: MiniRocket with gravity-aligned channels and augmentation; a member of the flagship.
encoding: raw
estimator:
  _target_: imubench.models.aligned_rocket.AlignedRocket
  copies: 8
  examples: 10000
  augmentation: {_target_: imubench.signals.augmentation.Augmentation, rotation_deg: 3}
  rocket:
    _target_: imubench.models.minirocket.MiniRocket
    features: 5040
    head: {_target_: imubench.models.ridge.Ridge, balance: 0.5}
