description: TAHAR-inspired, an SVM whose probabilities are smoothed and voted on.
citation: Reyes-Ortiz et al., as described by Chandrasekaran et al., Get Up!
needs: [acc, gyro]
encoding: features-561
estimator:
  _target_: imubench.models.svm.Svm
decoder: {_target_: imubench.models.decoders.TrailingVote, smooth: 5, vote: 3}
