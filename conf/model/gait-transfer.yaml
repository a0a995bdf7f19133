defaults: [gait-scratch, _self_]
description: DeepGaitID pretrained to tell walkers apart, then retrained in every layer.
pretrain: # a task's own dataset is left out
  tasks: [gait-id, hapt-gait, motionsense-gait]
  encoding: {sensors: [acc]}
  estimator:
    network: {head: []}
    recipe:
      {epochs: 15, max_steps: 1200, batch_size: 64, optimiser: adamw, learning_rate: 0.003,
       schedule: one-cycle, patience: null}
