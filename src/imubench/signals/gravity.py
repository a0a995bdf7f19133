"""Components of a signal that do not depend on how the sensor is worn."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from imubench.core.recording import triads_by_placement


def with_alignment(windows: np.ndarray, channels: tuple[str, ...]) -> np.ndarray:
    """(n, channels, time), then each sensor's part along gravity and the size of its part across.

    Gravity is the window's mean acceleration at that placement (Mizell, "Using gravity to estimate
    accelerometer orientation"). Without an accelerometer, each sensor's magnitude follows instead.
    """
    parts = (_aligned(windows, sensors) for sensors in triads_by_placement(channels).values())
    return np.concatenate([windows, *chain.from_iterable(parts)], axis=1)


def _aligned(windows: np.ndarray, sensors: dict[str, list[int]]) -> Iterator[np.ndarray]:
    if "acc" in sensors:
        up = windows[:, sensors["acc"]].mean(axis=2, keepdims=True)
        up /= np.maximum(np.linalg.norm(up, axis=1, keepdims=True), 1e-6)
    for rows in sensors.values():
        across = windows[:, rows]
        if "acc" in sensors:
            along = (across * up).sum(axis=1, keepdims=True)
            across = across - along * up
            yield along
        yield np.linalg.norm(across, axis=1, keepdims=True)
