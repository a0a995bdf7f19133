format_version: 1
description: Six activities and six postural transitions, from a phone on the waist.
dataset: hapt
filter: {rate: 50, cutoff_hz: 20, order: 3}
segmentation: {_target_: imubench.signals.windows.Windows, length: 128, step: 64}
protocols: [subjects]
continuous: true
caveat: Everyone followed one script, which flatters models that use context.
transitions:
  stand_to_sit: {from: [standing], to: [sitting]}
  sit_to_stand: {from: [sitting], to: [standing]}
  sit_to_lie: {from: [sitting], to: [laying]}
  lie_to_sit: {from: [laying], to: [sitting]}
  stand_to_lie: {from: [standing], to: [laying]}
  lie_to_stand: {from: [laying], to: [standing, walking]}
