"""Markov transition fields: Wang and Oates, "Imaging time-series to improve classification and
imputation"."""

from dataclasses import dataclass

import numpy as np
from numba import njit

from imubench.core.errors import ImubenchError
from imubench.core.segments import Segments, stretch
from imubench.encodings.base import Encoding
from imubench.encodings.chunks import in_chunks


@dataclass(frozen=True)
class MarkovField(Encoding):
    """(rows, channels, size, size): the chance of stepping from sample i's bin to sample j's.

    Each channel is averaged down to at most `size` samples, and cut at its own quantiles.
    """

    size: int = 48
    bins: int = 8

    def __post_init__(self) -> None:
        for key in ("size", "bins"):
            if (value := getattr(self, key)) < 2:
                raise ImubenchError(f"A Markov field's {key} must be 2 or more, not {value}.")

    def encode(self, segments: Segments) -> np.ndarray:
        """The bin of each sample: (segments, channels, size)."""
        return in_chunks(segments, self._bins)

    def expand(self, stored: np.ndarray) -> np.ndarray:
        size = stored.shape[-1]
        states = np.clip(stored, 0, self.bins - 1).astype(np.uint32, order="C").reshape(-1, size)
        fields = np.empty((len(states), size, size), np.float32)
        _fill(states, self.bins, fields)
        return fields.reshape(*stored.shape, size)

    def _bins(self, segments: Segments) -> np.ndarray:
        # Float32 drops the rounding noise of averaging, which would rank a constant's samples.
        series = stretch(segments.windows(), min(self.size, segments.length)).astype(np.float32)
        edges = np.quantile(series, np.arange(1, self.bins) / self.bins, axis=-1, keepdims=True)
        return (series > edges).sum(axis=0)


@njit(cache=True)
def _fill(states: np.ndarray, bins: int, fields: np.ndarray) -> None:
    size = states.shape[1]
    counts, lines = np.empty((bins, bins), np.float32), np.empty((bins, size), np.float32)
    for n in range(len(states)):
        state = states[n]
        counts.fill(0)
        for t in range(size - 1):
            counts[state[t], state[t + 1]] += 1
        for origin in range(bins):  # a field has only this many different lines
            total = max(counts[origin].sum(), np.float32(1))
            for j in range(size):
                lines[origin, j] = counts[origin, state[j]] / total
        for i in range(size):
            line, target = lines[state[i]], fields[n, i]
            for j in range(size):
                target[j] = line[j]
