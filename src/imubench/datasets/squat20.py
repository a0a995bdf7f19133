"""Squat-20: a sensor on the lower back during correct squats and seven faulty forms.

Prabhu, Tietz and Ta, "Classifying humans using deep time-series transfer learning: accelerometric
gait-cycles to gyroscopic squats".
"""

from io import BytesIO
from itertools import groupby
from pathlib import Path

import numpy as np

from imubench.core.recording import ACC, GRAVITY, GYRO, Dataset, Interval, Recording
from imubench.datasets.archive import members

FILES = ("X_acc_100.npy", "X_gyr_100.npy", "y_acc_100.npy", "type_labels.npy")
SQUAT_SAMPLES = 100
RATE = 50.0  # nominal: the authors resampled each squat, and its duration is lost
CLASSES = (
    "correct",
    "knees_over_toes",
    "knees_inward",
    "knees_outward",
    "heels_up",
    "hips_left",
    "hips_right",
    "improper_hip_flexion",
)


def load(path: Path) -> Dataset:
    """A recording per run of one person and form, its squats joined end to end."""
    arrays = {name: np.load(BytesIO(content)) for name, content in members(path, FILES)}
    acc_g, gyro_degrees, people, forms = (arrays[name] for name in FILES)
    squats = np.hstack([acc_g[:, :3] * GRAVITY, np.deg2rad(gyro_degrees[:, :3])])
    squat_s = SQUAT_SAMPLES / RATE
    runs = groupby(range(len(squats)), key=lambda row: (people[row], forms[row]))
    recordings = []
    for number, ((person, form), rows) in enumerate(runs, 1):
        run = squats[list(rows)]
        recordings.append(
            Recording(
                name=f"run{number:03}_subject{person:02}_{CLASSES[form]}",
                subject=str(person),
                rate=RATE,
                channels=ACC + GYRO,
                signal=np.concatenate(run, axis=1).astype(np.float32),
                intervals=tuple(
                    Interval(squat * squat_s, (squat + 1) * squat_s, CLASSES[form])
                    for squat in range(len(run))
                ),
            )
        )
    return Dataset(tuple(recordings), CLASSES)
