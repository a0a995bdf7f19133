"""Recurrence plots: Eckmann, Kamphorst and Ruelle, "Recurrence plots of dynamical systems"."""

from dataclasses import dataclass

import numpy as np

from imubench.core.errors import ImubenchError
from imubench.core.segments import Segments, stretch
from imubench.encodings.base import Encoding
from imubench.encodings.chunks import in_chunks
from imubench.encodings.scaling import comparable


@dataclass(frozen=True)
class Recurrence(Encoding):
    """(rows, channels, size, size): the distance |x[i] - x[j]|, in g or rad/s.

    Each channel is averaged down to at most `size` samples. With a `threshold`, a pixel is 1
    where the distance is below it, and 0 elsewhere.
    """

    size: int = 48
    threshold: float | None = None

    def __post_init__(self) -> None:
        for key in ("size", "threshold"):
            if (value := getattr(self, key)) is not None and value <= 0:
                raise ImubenchError(f"A recurrence plot's {key} must be above 0, not {value}.")

    def encode(self, segments: Segments) -> np.ndarray:
        size = min(self.size, segments.length)
        return in_chunks(segments, lambda chunk: stretch(comparable(chunk), size))

    def expand(self, stored: np.ndarray) -> np.ndarray:
        distances = stored[..., :, None] - stored[..., None, :]
        np.abs(distances, out=distances)
        if self.threshold is None:
            return distances
        return (distances < self.threshold).astype(np.float32)
