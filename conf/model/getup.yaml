description: A Bi-GRU with attention over neighbouring windows, then rules that name transitions.
citation: Chandrasekaran et al., Get Up!
needs: [acc, gyro]
encoding: features-561
neighbours: 2
merge_transitions: true
decoder: {_target_: imubench.models.decoders.TransitionRules, reach: 8, likeliest: true}
estimator:
  _target_: imubench.training.neural.Neural
  network:
    _target_: imubench.models.getup.GetUp
    _partial_: true
    hidden: 48
    bidirectional: true
    attention: true
  recipe:
    _target_: imubench.training.recipe.Recipe
    epochs: 30
    max_steps: 900
    learning_rate: 0.002
    weight_decay: 0.05
    schedule: one-cycle
