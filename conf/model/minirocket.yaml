description: Fixed convolutions and a ridge classifier.
citation: Dempster, Schmidt and Webb, MiniRocket
encoding: raw
estimator:
  _target_: imubench.models.minirocket.MiniRocket
  features: 2520
