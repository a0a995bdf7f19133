dataset: waves
filter: {rate: 20, cutoff_hz: 8}
segmentation: {_target_: imubench.signals.windows.Windows, length: 40, step: 20}
