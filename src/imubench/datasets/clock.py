"""From timestamped samples to evenly spaced ones."""

import numpy as np
from scipy.interpolate import PchipInterpolator


def evenly(stamps_ms: np.ndarray, values: np.ndarray, rate: float) -> np.ndarray:
    """Float32 (channels, samples) at `rate` from the first stamp, given (stamps, channels).

    Values that share a stamp are averaged. The monotone cubic blunts peaks less than straight
    lines do, and never overshoots in a gap.
    """
    times, slot, sharers = np.unique(stamps_ms, return_inverse=True, return_counts=True)
    means = np.stack([np.bincount(slot, column) / sharers for column in values.T])
    seconds = (times - times[0]) / 1000
    grid = np.arange(int(seconds[-1] * rate) + 1) / rate
    return np.ascontiguousarray(PchipInterpolator(seconds, means, axis=1)(grid), dtype=np.float32)


def steadied(stamps_ms: np.ndarray, reach: int) -> np.ndarray:
    """Arrival times averaged over `reach` samples each way: bursts spread out, drift stays."""
    padded = np.pad(stamps_ms - stamps_ms[0], reach, mode="reflect", reflect_type="odd")
    return np.convolve(padded, np.ones(2 * reach + 1), mode="valid") / (2 * reach + 1)
