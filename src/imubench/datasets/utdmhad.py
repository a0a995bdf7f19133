"""UTD-MHAD: one sensor during 27 actions, on the right wrist for 21 and the right thigh for 6.

Chen, Jafari and Kehtarnavaz, "UTD-MHAD: a multimodal dataset for human action recognition
utilizing a depth camera and a wearable inertial sensor".
"""

from io import BytesIO
from pathlib import Path

import numpy as np
from scipy.io import loadmat

from imubench.core.recording import ACC, GRAVITY, GYRO, Dataset, Interval, Recording
from imubench.datasets.archive import members

FILES = ("*_inertial.mat",)
RATE = 50.0
CLASSES = (
    "swipe_left",
    "swipe_right",
    "wave",
    "clap",
    "throw",
    "cross_arms",
    "basketball_shot",
    "draw_x",
    "draw_circle_clockwise",
    "draw_circle_anticlockwise",
    "draw_triangle",
    "bowling",
    "boxing",
    "baseball_swing",
    "tennis_swing",
    "arm_curl",
    "tennis_serve",
    "push",
    "knock",
    "catch",
    "pick_up_and_throw",
    "jogging_in_place",
    "walking_in_place",
    "sit_to_stand",
    "stand_to_sit",
    "lunge",
    "squat",
)


def load(path: Path) -> Dataset:
    """A recording per trial. No trial has both places, so the channels name neither."""
    recordings = [_recording(name, content) for name, content in members(path, FILES)]
    return Dataset(tuple(sorted(recordings, key=lambda recording: recording.name)), CLASSES)


def _recording(name: str, content: bytes) -> Recording:
    action, person, trial = (int(part[1:]) for part in name.split("_")[:3])
    values = loadmat(BytesIO(content))["d_iner"].T
    signal = np.vstack([values[:3] * GRAVITY, np.deg2rad(values[3:])])
    return Recording(
        name=f"subject{person}_action{action:02}_trial{trial}",
        subject=str(person),
        rate=RATE,
        channels=ACC + GYRO,
        signal=np.ascontiguousarray(signal, dtype=np.float32),
        intervals=(Interval(0.0, signal.shape[1] / RATE, CLASSES[action - 1]),),
    )
