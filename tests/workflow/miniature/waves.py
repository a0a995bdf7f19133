"""A user's plug-in dataset: each line of a file is a person, who moves at a pace for each class."""

from pathlib import Path

import numpy as np

from imubench.core.recording import ACC, Dataset, Interval, Recording

RATE, SECONDS = 20, 12
PACES_HZ = {"slow": 1.0, "brisk": 1.6, "fast": 3.0}


def load(folder):
    time = np.arange(RATE * SECONDS) / RATE
    intervals = tuple(
        Interval(index * SECONDS, (index + 1) * SECONDS, label)
        for index, label in enumerate(PACES_HZ)
    )
    recordings = []
    for seed, person in enumerate(Path(folder, "people.txt").read_text().split()):
        wave = np.concatenate([np.sin(2 * np.pi * pace * time) for pace in PACES_HZ.values()])
        signal = wave + np.random.default_rng(seed).normal(0, 0.7, (3, len(wave)))
        recordings.append(Recording(person, person, RATE, ACC, signal.astype("f4"), intervals))
    return Dataset(tuple(recordings), tuple(PACES_HZ))
