description: Extremely randomised trees on quantiles of intervals.
citation: Dempster, Schmidt and Webb, QUANT
encoding: quant
estimator:
  _target_: imubench.models.forest.Forest
  trees: 100
  extra: true
  features: null
