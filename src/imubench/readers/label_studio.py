"""The former home of `labels.label_studio`."""

from imubench.readers.labels.label_studio import LABELS

__all__ = ["LABELS"]
