"""The samples themselves."""

from dataclasses import dataclass

import numpy as np

from imubench.core.recording import triads
from imubench.core.segments import Segments
from imubench.encodings.base import Encoding


@dataclass(frozen=True)
class Raw(Encoding):
    """(segments, channels, length), followed by each sensor's magnitude if `magnitudes`."""

    magnitudes: bool = False

    def encode(self, segments: Segments) -> np.ndarray:
        windows = segments.windows()
        return with_magnitudes(windows, segments.channels) if self.magnitudes else windows


def with_magnitudes(windows: np.ndarray, channels: tuple[str, ...]) -> np.ndarray:
    norms = [
        np.linalg.norm(windows[:, rows], axis=1, keepdims=True)
        for rows in triads(channels).values()
    ]
    return np.concatenate([windows, *norms], axis=1)
