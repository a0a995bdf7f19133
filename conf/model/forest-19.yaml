description: A 400-tree forest on 19 features of each signal.
citation: Dominguez Veiga et al., Feature-free activity classification of inertial sensor data
encoding: features-19
estimator:
  _target_: imubench.models.forest.Forest
  trees: 400
