"""People who move slowly, speed up, move fast and stop, for tests that train."""

from dataclasses import replace

import numpy as np

from imubench.core.recording import ACC, GYRO, Dataset, Interval, Recording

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


def with_other_signal(recording):
    noise = np.random.default_rng(0).normal(5, 9, recording.signal.shape)
    return replace(recording, signal=(noise - recording.signal).astype(np.float32))


def with_other_labels(recording):
    names = np.roll(CLASSES, 1).tolist()
    pairs = zip(recording.intervals, names, strict=True)
    return replace(recording, intervals=tuple(replace(span, label=name) for span, name in pairs))


def load(people=5, other_signal=(), other_labels=()):
    recordings = {number: person(number) for number in range(1, people + 1)}
    for numbers, change in ((other_signal, with_other_signal), (other_labels, with_other_labels)):
        recordings |= {number: change(recordings[number]) for number in numbers}
    return Dataset(tuple(recordings.values()), CLASSES)
