"""The samples, with components that do not depend on how the sensor is worn."""

from dataclasses import dataclass

import numpy as np

from imubench.core.recording import triads
from imubench.core.segments import Segments
from imubench.encodings.base import Encoding


@dataclass(frozen=True)
class Aligned(Encoding):
    """The channels, then each sensor's part along gravity and the size of its part across.

    Gravity is the segment's mean acceleration (Mizell, "Using gravity to estimate accelerometer
    orientation"). Without an accelerometer, each sensor's magnitude follows instead.
    """

    def encode(self, segments: Segments) -> np.ndarray:
        windows, sensors = segments.windows(), triads(segments.channels)
        if "acc" not in sensors:
            extra = [np.linalg.norm(windows[:, rows], axis=1) for rows in sensors.values()]
        else:
            up = windows[:, sensors["acc"]].mean(axis=2, keepdims=True)
            up /= np.maximum(np.linalg.norm(up, axis=1, keepdims=True), 1e-6)
            extra = []
            for rows in sensors.values():
                along = (windows[:, rows] * up).sum(axis=1, keepdims=True)
                extra += [along[:, 0], np.linalg.norm(windows[:, rows] - along * up, axis=1)]
        return np.concatenate([windows, *(row[:, None] for row in extra)], axis=1)
