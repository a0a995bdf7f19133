"""GaitAuth: a phone's accelerometer during short walks.

Hoang, Choi and Nguyen, "On the instability of sensor orientation in gait verification on mobile
phone".
"""

from io import BytesIO
from pathlib import Path

import numpy as np

from imubench.core.recording import ACC, Dataset, Interval, Recording
from imubench.datasets.archive import members
from imubench.datasets.clock import evenly

FILES = ("DATASET/ID*Accelerometer_*.txt",)
RATE = 25.0
CLASSES = ("walking",)


def load(path: Path) -> Dataset:
    """A recording per walk. The files are in m/s², though their README says g."""
    recordings = [_recording(Path(name), content) for name, content in members(path, FILES)]
    return Dataset(tuple(sorted(recordings, key=lambda recording: recording.name)), CLASSES)


def _recording(file: Path, content: bytes) -> Recording:
    person, *_, walk = file.stem.removeprefix("ID").split("_")
    table = np.loadtxt(BytesIO(content), delimiter=",")
    signal = evenly(table[:, 0], table[:, 1:], RATE)
    return Recording(
        name=f"subject{int(person):02}_walk{int(walk):02}",
        subject=str(int(person)),
        rate=RATE,
        channels=ACC,
        signal=signal,
        intervals=(Interval(0.0, signal.shape[1] / RATE, CLASSES[0]),),
    )
