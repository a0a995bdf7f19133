import numpy as np
import pytest

from imubench.core.recording import ACC, GYRO, Dataset, Interval, Recording
from imubench.plan.compose import load_config
from imubench.signals.labelling import segment
from imubench.signals.windows import Windows
from imubench.training.fitting import Problem

CLASSES = ("slow", "fast", "still")


def person(number):
    """Eight seconds of each class, with a second unlabelled in between. `still` is constant."""
    random, time = np.random.default_rng(number), np.arange(450) / 50
    parts = [
        size * np.sin(2 * np.pi * hertz * time + np.arange(6)[:, None])
        + size * random.normal(0, 0.05, (6, 450))
        for hertz, size in ((1.5625, 1), (6.25, 3), (0, 0))
    ]
    signal = (np.hstack(parts) + np.array([0, 0, 9.8, 0, 0, 0])[:, None]).astype(np.float32)
    intervals = tuple(Interval(9 * i, 9 * i + 8, name) for i, name in enumerate(CLASSES))
    return Recording(f"r{number}", str(number), 50, ACC + GYRO, signal, intervals)


@pytest.fixture(scope="session")
def problem():
    dataset = Dataset(tuple(map(person, range(1, 6))), CLASSES)
    return Problem(segment(dataset, Windows(64, 32)), mirror="x")


@pytest.fixture(scope="session")
def config():
    return load_config()
