"""Moments: the even steps, each under 0.1 s, at which a recording gets a label of its own."""

from math import ceil

import numpy as np

from imubench.core.recording import UNLABELLED

LONGEST_S = 0.1
SLIVER_S = 0.25  # a briefer gap between two intervals is a slip of the mouse, and no pause


def moment_step(rate: float) -> int:
    """The samples in a moment: 4 at 50 Hz. At 20 Hz and below, each sample is one."""
    return max(1, ceil(round(LONGEST_S * rate, 6)) - 1)


def middles(samples: int, step: int) -> np.ndarray:
    """The middle sample of each moment. The last moment may be cut short."""
    return np.minimum(np.arange(0, samples, step) + step // 2, samples - 1)


def runs(labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first index and the length of each run of equal labels."""
    firsts = np.flatnonzero(np.insert(labels[1:] != labels[:-1], 0, True))
    return firsts, np.diff(firsts, append=len(labels))


def without_slivers(labels: np.ndarray, rate: float) -> np.ndarray:
    """Labels of shape (samples,), each brief unlabelled gap shared out between its neighbours."""
    filled = labels.copy()
    for first, length in zip(*runs(labels), strict=True):
        if labels[first] == UNLABELLED and length < min(SLIVER_S * rate, len(labels)):
            stop, middle = first + length, first + length // 2
            filled[first:middle] = labels[first - 1 if first else stop]
            filled[middle:stop] = labels[stop if stop < len(labels) else first - 1]
    return filled


def per_segment(values: np.ndarray, bounds: np.ndarray, step: int, labelling: str) -> np.ndarray:
    """From (moments, n) to (segments, n): the mean over each segment, or its `last` moment's."""
    if labelling == "last":
        return values[(bounds[:, 1] - 1) // step]
    first = np.minimum((bounds[:, 0] + step // 2) // step, len(values) - 1)
    stop = np.clip((bounds[:, 1] + step // 2) // step, first + 1, len(values))
    totals = np.cumsum(np.insert(values, 0, 0, axis=0), axis=0, dtype=np.float64)
    return np.maximum(totals[stop] - totals[first], 0) / (stop - first)[:, None]
