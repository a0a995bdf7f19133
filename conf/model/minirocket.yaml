description: Fixed convolutions and a ridge classifier.
citation: Dempster, Schmidt and Webb, MiniRocket
shrunken: 2,520 features of 9,996.
encoding: raw
estimator:
  _target_: imubench.models.minirocket.MiniRocket
  features: 2520
