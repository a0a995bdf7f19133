"""One sensor's three axes and magnitude, the input of DeepGaitID.

Prabhu, Tietz and Ta, "Classifying humans using deep time-series transfer learning".
"""

from dataclasses import dataclass

import numpy as np

from imubench.core.errors import ImubenchError
from imubench.core.recording import triads
from imubench.core.segments import Segments, stretch
from imubench.encodings.base import Encoding


@dataclass(frozen=True)
class Triad(Encoding):
    """(segments, 4, length), from the first of `sensors` that the task has."""

    sensors: tuple[str, ...] = ("gyro", "acc", "lin_acc")
    length: int = 100

    def encode(self, segments: Segments) -> np.ndarray:
        present = triads(segments.channels)
        rows = next((present[sensor] for sensor in self.sensors if sensor in present), None)
        if rows is None:
            raise ImubenchError(f"This encoding needs three axes of {' or '.join(self.sensors)}.")
        axes = stretch(segments.windows()[:, rows], self.length).astype(np.float32)
        return np.concatenate([axes, np.linalg.norm(axes, axis=1, keepdims=True)], axis=1)
