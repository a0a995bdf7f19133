"""Small seeded segments for the tests of encodings and their pictures."""

import numpy as np

from imubench.core.recording import ACC, GYRO, Recording
from imubench.core.segments import Segments


def segments_of(signal, channels=ACC + GYRO, length=None, rate=50.0, classes=("a", "b")):
    """Back-to-back windows of one (channels, samples) signal, the classes taking turns."""
    signal = np.asarray(signal, np.float32)
    length = length or signal.shape[1]
    starts = np.arange(0, signal.shape[1] - length + 1, length)
    recording = Recording("walk", "1", rate, channels, signal)
    bounds, labels = np.column_stack([starts, starts + length]), np.arange(len(starts))
    return Segments((recording,), 0 * starts, bounds, length, labels % len(classes), classes)


def noise(count=4, length=64, channels=ACC + GYRO, **options):
    signal = np.random.default_rng(0).normal(0, 3, (len(channels), count * length))
    return segments_of(signal, channels, length, **options)


def inputs(encoding, segments):
    """What a model would be given, after fitting on these same segments."""
    stored = encoding.encode(segments)
    return encoding.fit(stored).expand(stored)
