"""MotionSense: a phone in the front trouser pocket during six activities.

Malekzadeh et al., "Mobile sensor data anonymization".
"""

from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd

from imubench.core.recording import ACC, GRAVITY, GYRO, Dataset, Interval, Recording
from imubench.datasets.archive import members

FILES = ("A_DeviceMotion_data/*/sub_*.csv",)
RATE = 50.0
ACTIVITIES = {
    "dws": "walking_downstairs",
    "ups": "walking_upstairs",
    "wlk": "walking",
    "jog": "jogging",
    "std": "standing",
    "sit": "sitting",
}
CLASSES = tuple(ACTIVITIES.values())


def load(path: Path) -> Dataset:
    """A recording per person and trial, with one interval over all of it."""
    recordings = [_recording(Path(name), content) for name, content in members(path, FILES)]
    return Dataset(tuple(sorted(recordings, key=lambda recording: recording.name)), CLASSES)


def _recording(file: Path, content: bytes) -> Recording:
    activity, trial = file.parent.name.split("_")
    subject = int(file.stem.removeprefix("sub_"))
    table = pd.read_csv(BytesIO(content))
    gravity, movement, rotation = (
        table[[f"{sensor}.{axis}" for axis in "xyz"]].to_numpy().T
        for sensor in ("gravity", "userAcceleration", "rotationRate")
    )
    signal = np.vstack([(gravity + movement) * GRAVITY, rotation])
    return Recording(
        name=f"subject{subject:02}_trial{int(trial):02}_{activity}",
        subject=str(subject),
        rate=RATE,
        channels=ACC + GYRO,
        signal=np.ascontiguousarray(signal, dtype=np.float32),
        intervals=(Interval(0.0, len(table) / RATE, ACTIVITIES[activity]),),
    )
