import numpy as np
import pytest

from imubench.core.recording import ACC, GYRO, Dataset, Interval, Recording, placed
from imubench.signals.labelling import segment
from imubench.signals.windows import Windows

CLASSES = ("slow", "fast")


def person(number):
    """Six seconds of each class. Only the second placement tells them apart."""
    random, time = np.random.default_rng(number), np.arange(300) / 50
    signal = random.normal(0, 0.1, (12, 600))
    signal[6:] += np.hstack(
        [
            size * np.sin(2 * np.pi * hertz * time + np.arange(6)[:, None])
            for hertz, size in ((1.5625, 1), (6.25, 3))
        ]
    )
    signal[[2, 7]] += 9.8
    channels = placed("thigh", ACC + GYRO) + placed("wrist", ACC + GYRO)
    intervals = tuple(Interval(6 * i, 6 * i + 6, name) for i, name in enumerate(CLASSES))
    return Recording(f"r{number}", str(number), 50, channels, signal.astype(np.float32), intervals)


@pytest.fixture(scope="session")
def segments():
    return segment(Dataset(tuple(map(person, range(1, 6))), CLASSES), Windows(64, 32))
