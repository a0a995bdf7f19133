format_version: 1
description: Eleven daily activities and eight kinds of fall, from a watch.
dataset: wedafall
filter: {rate: 50}
# 2.56 s: the shortest fall, of 2 s, fills most of at least one window.
segmentation: {_target_: imubench.signals.windows.Windows, length: 128, step: 64}
protocols: [subjects]
continuous: true
events:
  fall:
    [fall_slip_forward, fall_slip_sideways, fall_slip_backward, fall_trip_forward,
     fall_sitting_down, fall_faint_forward, fall_faint_backward, fall_faint_sideways]
cohorts:
  older: [21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31]
caveat: >-
  Only younger people fell, on purpose and onto a mattress. Each recording holds one class, which
  flatters models that use context.
