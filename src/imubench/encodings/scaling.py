"""Common units, and scaling to 0..1, for the encodings that make images."""

import numpy as np

from imubench.core.errors import ImubenchError
from imubench.core.recording import ACC, GRAVITY, LIN_ACC, bare
from imubench.core.segments import Segments

TAIL = 0.001  # of the training values falls outside a learned range, at each end
MOST_ROWS = 20_000  # that a range is learned from

Ranges = tuple[tuple[float, float], ...]


def comparable(segments: Segments) -> np.ndarray:
    """The windows with acceleration in g, which is of a size with rotation in rad/s."""
    units = [GRAVITY if bare(name) in ACC + LIN_ACC else 1 for name in segments.channels]
    return segments.windows() / np.array(units, np.float32)[:, None]


def to_unit(values: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Float32 values with `low` at 0 and `high` at 1, clipped. An empty range gives 0.5."""
    span = high - low
    empty = span <= 1e-6 * np.maximum(np.abs(high), 1e-6)
    scaled = np.where(empty, 0.5, (values - low) / np.where(empty, 1, span))
    return np.clip(scaled, 0, 1).astype(np.float32, copy=False)


def learn_ranges(stored: np.ndarray) -> Ranges:
    """The (low, high) of each channel of (rows, channels, time), outliers aside."""
    sample = stored[:: 1 + len(stored) // MOST_ROWS]
    lows, highs = np.quantile(sample, [TAIL, 1 - TAIL], axis=(0, 2)).tolist()
    return tuple(zip(lows, highs, strict=True))


def within_ranges(stored: np.ndarray, ranges: Ranges | None) -> np.ndarray:
    """(rows, channels, time) scaled to 0..1 by each channel's learned range."""
    if ranges is None:
        raise ImubenchError("An encoding with scaling 'train' must be fitted before it expands.")
    limits = np.array(ranges, np.float32)
    return to_unit(stored, limits[:, :1], limits[:, 1:])
