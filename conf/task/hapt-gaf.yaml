format_version: 1
description: HAPT's six basic activities in 4 s windows, as in Boukhennoufa et al.
dataset: hapt
filter: {rate: 50}
segmentation: {_target_: imubench.signals.windows.Windows, length: 200, step: 100}
classes: [walking, walking_upstairs, walking_downstairs, sitting, standing, laying]
protocols: [random-80-20, subjects]
continuous: true
caveat: Everyone followed one script, which flatters models that use context.
