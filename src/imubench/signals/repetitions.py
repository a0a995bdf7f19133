"""Repetitions of an exercise, from peaks and zero crossings.

Dominguez Veiga et al., "Feature-free activity classification of inertial sensor data with machine
vision techniques".
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.signal import find_peaks

from imubench.core.errors import ImubenchError
from imubench.core.recording import Recording, triads_by_placement
from imubench.core.segments import Segmenter
from imubench.signals.periodicity import STILL, movement_by_placement, period, smooth

# In periods.
SMOOTHING = 0.12
CLOSEST_PEAKS = 0.6
SHORTEST, LONGEST = 0.65, 1.5

WEAKEST_PEAK = 0.25  # of a typical peak


@dataclass(frozen=True)
class Repetitions(Segmenter):
    """Each segment is one movement out and back, in a recording of one set.

    A peak of the fastest-turning gyroscope axis is the way out. The repetition runs from the zero
    crossing before it to the one that ends the way back. Without a gyroscope, the slope of the
    widest-swinging accelerometer axis stands in, since tilt is the integral of rotation. With
    several placements, the axis is chosen among all those that repeat.
    """

    length: int = 250

    def __post_init__(self) -> None:
        if self.length < 2:
            raise ImubenchError(f"Repetitions need a length of 2 or more, not {self.length}.")

    def cut(self, recording: Recording) -> np.ndarray:
        rate = recording.rate
        repeating = movement_by_placement(recording.signal, rate, recording.channels)
        samples = period(np.vstack(list(repeating.values())), rate)
        if samples is None:
            return np.empty((0, 2), np.int64)
        return _cycles(_speed(recording, repeating, samples), samples)


def _speed(recording: Recording, repeating: Iterable[str], samples: int) -> np.ndarray:
    """The main axis's speed, smoothed until a repetition has one peak and one trough."""
    worn = triads_by_placement(recording.channels)
    moving = [worn[name] for name in repeating if worn.get(name)]
    rows = [row for sensors in moving for row in sensors.get("gyro", [])]
    turns = bool(rows) and recording.signal[rows].std(1).max() > STILL["gyro"]
    if not turns:
        rows = [row for sensors in moving for row in next(iter(sensors.values()))]
    axes = smooth(recording.signal[rows or slice(None)], SMOOTHING * samples)
    if not turns:
        axes = np.gradient(axes, axis=1)
    axes -= smooth(axes, samples)
    return axes[np.abs(axes).mean(axis=1).argmax()]


def _cycles(speed: np.ndarray, samples: int) -> np.ndarray:
    peaks, _ = find_peaks(speed, height=1e-9, distance=max(1, CLOSEST_PEAKS * samples))
    if not len(peaks):
        return np.empty((0, 2), np.int64)
    typical = np.average(speed[peaks], weights=speed[peaks])  # the ripples of a rest count little
    peaks = peaks[speed[peaks] >= WEAKEST_PEAK * typical]
    rising = np.flatnonzero(np.diff(speed > 0, prepend=False) & (speed > 0))
    lobes, first = np.unique(np.searchsorted(rising, peaks, side="right") - 1, return_index=True)
    # In a pause the speed hovers near zero, and may cross it far from any repetition.
    starts = np.maximum(rising[lobes], peaks[first] - samples // 2)
    stops = np.append(starts[1:], len(speed))
    stops = np.where(stops - starts > LONGEST * samples, starts + samples, stops)
    return np.column_stack([starts, stops])[stops - starts >= SHORTEST * samples]
