"""Gait cycles: from a heel strike to the same foot's next one.

The input of Prabhu, Tietz and Ta, "Classifying humans using deep time-series transfer learning".
The paper does not say how it finds them.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d
from scipy.signal import find_peaks

from imubench.core.errors import ImubenchError
from imubench.core.recording import ACC, Recording, placed, triads_by_placement
from imubench.core.segments import Segmenter

SHORTEST_STRIDE_S, LONGEST_STRIDE_S = 0.8, 1.7  # walking; a single step is shorter
SMOOTHING_S = 0.04
CONTEXT_S = 4.0
WEAKEST_STRIKE = 0.5  # m/s² above the local mean
CLOSEST_STRIKES_S = 0.2
LEAST_LIKENESS = 0.4
TOLERANCE = 0.12  # of the local stride


@dataclass(frozen=True)
class GaitCycles(Segmenter):
    """Strides that do not overlap, wherever the acceleration repeats at a walking pace.

    Strikes are peaks of the magnitude. The stride's duration is measured around each one on all
    three axes, because sway tells a left step from a right one. How the sensor is turned does not
    matter. Of several placements, the first that has an accelerometer sets the cycles for all.
    """

    length: int = 100

    def __post_init__(self) -> None:
        if self.length < 2:
            raise ImubenchError(f"Gait cycles need a length of 2 or more, not {self.length}.")

    def cut(self, recording: Recording) -> np.ndarray:
        worn = triads_by_placement(recording.channels)
        leading = next((name for name, sensors in worn.items() if "acc" in sensors), "")
        acc, rate = recording.select(placed(leading, ACC)).signal.astype(np.float64), recording.rate
        if recording.duration_s < 2 * SHORTEST_STRIDE_S:
            return np.empty((0, 2), np.int64)
        force = _band(np.linalg.norm(acc, axis=0), rate)
        strikes, _ = find_peaks(
            force, height=WEAKEST_STRIKE, distance=max(1, CLOSEST_STRIKES_S * rate)
        )
        candidates = []
        for start, stride in zip(strikes, _strides(_band(acc, rate), rate, strikes), strict=True):
            window = start + stride * np.array([1 - TOLERANCE, 1 + TOLERANCE])
            first, last = np.searchsorted(strikes, window)
            candidates += [(start, stop) for stop in strikes[first:last]]
        return _strongest_chain(np.array(candidates, np.int64).reshape(-1, 2), force)


def _band(signal: np.ndarray, rate: float) -> np.ndarray:
    """Without jitter, gravity or slow changes of posture."""
    level = gaussian_filter1d(signal, SHORTEST_STRIDE_S * rate)
    return gaussian_filter1d(signal - level, SMOOTHING_S * rate)


def _strides(sway: np.ndarray, rate: float, strikes: np.ndarray) -> np.ndarray:
    """The lag at which the signal around each strike best repeats; 0 where it does not."""
    context = max(1, round(CONTEXT_S * rate))
    longest = min(round(LONGEST_STRIDE_S * rate), sway.shape[1] - 1)
    lags = np.arange(max(1, round(SHORTEST_STRIDE_S * rate)), longest + 1)
    energy = (sway**2).sum(axis=0)
    likeness = np.zeros((len(lags), len(strikes)))
    for row, lag in zip(likeness, lags, strict=True):
        shared = uniform_filter1d((sway[:, :-lag] * sway[:, lag:]).sum(axis=0), context)
        total = uniform_filter1d((energy[:-lag] + energy[lag:]) / 2, context)
        at = np.minimum(strikes, len(shared) - 1)
        row[:] = shared[at] / np.maximum(total[at], 1e-9)
    # A quick walker's three steps, or two strides, also fit the range.
    best = (likeness * (lags[0] / lags[:, None]) ** 0.25).argmax(axis=0)
    return np.where(likeness.max(axis=0) >= LEAST_LIKENESS, lags[best], 0)


def _strongest_chain(cycles: np.ndarray, force: np.ndarray) -> np.ndarray:
    """The cycles without overlap that cover the most time with the hardest strikes.

    Changing foot would leave a step uncovered, so a walk keeps to one: the harder-striking.
    """
    cycles = cycles[np.argsort(cycles[:, 1], kind="stable")]
    worth = (cycles[:, 1] - cycles[:, 0]) * force[cycles].sum(axis=1)
    finished_before = np.searchsorted(cycles[:, 1], cycles[:, 0], side="right")
    best = np.zeros(len(cycles) + 1)
    for row, earlier in enumerate(finished_before):
        best[row + 1] = max(best[row], best[earlier] + worth[row])
    chosen, remaining = [], len(cycles)
    while remaining:
        if best[remaining] > best[remaining - 1]:
            chosen.append(remaining - 1)
            remaining = finished_before[remaining - 1]
        else:
            remaining -= 1
    return cycles[chosen[::-1]]
