"""One sensor's three axes and magnitude, the input of DeepGaitID.

Prabhu, Tietz and Ta, "Classifying humans using deep time-series transfer learning".
"""

from dataclasses import dataclass

import numpy as np

from imubench.core.errors import ImubenchError
from imubench.core.recording import triads_by_placement
from imubench.core.segments import Segments, stretch
from imubench.encodings.base import Encoding


@dataclass(frozen=True)
class Triad(Encoding):
    """(segments, 4 × placements, length), from the first of `sensors` that each placement has."""

    sensors: tuple[str, ...] = ("gyro", "acc", "lin_acc")
    length: int = 100

    def encode(self, segments: Segments) -> np.ndarray:
        windows, parts = segments.windows(), []
        for placement, present in triads_by_placement(segments.channels).items():
            rows = next((present[sensor] for sensor in self.sensors if sensor in present), None)
            if rows is None:
                where = f" at {placement}" if placement else ""
                raise ImubenchError(
                    f"This encoding needs three axes of {' or '.join(self.sensors)}{where}."
                )
            axes = stretch(windows[:, rows], self.length).astype(np.float32)
            parts += [axes, np.linalg.norm(axes, axis=1, keepdims=True)]
        return np.concatenate(parts, axis=1)
