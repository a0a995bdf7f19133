"""A watch on the wrist during seven shoulder exercises, twenty repetitions with each arm.

Burns et al., "Shoulder physiotherapy exercise recognition: machine learning the inertial signals
from a smartwatch".
"""

from pathlib import Path

import numpy as np

from imubench.core.recording import ACC, GRAVITY, GYRO, Dataset, Interval, Recording
from imubench.datasets.pickles import unpickle

RATE = 50.0
REPETITIONS = 20
ARMS = ("left", "right")
CLASSES = (
    "pendulum",
    "abduction",
    "forward_elevation",
    "internal_rotation",
    "external_rotation",
    "trapezius_extension",
    "upright_row",
)


def load(path: Path) -> Dataset:
    """A recording per set, as worn: acc_x, gyro_y and gyro_z change sign between the arms."""
    with path.open("rb") as stream:
        np.lib.format.read_magic(stream)
        np.lib.format.read_array_header_1_0(stream)
        sets = unpickle(stream).item()
    to_si = np.repeat([GRAVITY, 1.0], 3)[:, None]
    recordings = []
    for row in np.lexsort([sets["side"], sets["y"], sets["subject"]]):
        subject, exercise = int(sets["subject"][row]), CLASSES[sets["y"][row]]
        signal = np.ascontiguousarray(sets["X"][row].T * to_si, dtype=np.float32)
        recordings.append(
            Recording(
                name=f"subject{subject:02}_{exercise}_{ARMS[int(sets['side'][row])]}",
                subject=str(subject),
                rate=RATE,
                channels=ACC + GYRO,
                signal=signal,
                intervals=(Interval(0.0, signal.shape[1] / RATE, exercise, REPETITIONS),),
            )
        )
    return Dataset(tuple(recordings), CLASSES)
