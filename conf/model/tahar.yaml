defaults: [svm-561, _self_]
description: TAHAR-inspired, an SVM whose probabilities are smoothed and voted on.
citation: Reyes-Ortiz et al., as described by Chandrasekaran et al., Get Up!
decoder: {_target_: imubench.models.decoders.TrailingVote, smooth: 5, vote: 3, delay: 3}
