description: A linear SVM on the 561 features; tahar without its smoothing.
citation: Anguita et al., A public domain dataset for human activity recognition using smartphones
needs: [acc, gyro]
encoding: features-561
estimator:
  _target_: imubench.models.svm.Svm
