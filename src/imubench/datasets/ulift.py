"""uLift: a wrist accelerometer during fifteen gym exercises, with repetition counts.

Lim, Oh and Choi, "uLift: adaptive workout tracker using a single wrist-worn accelerometer".
"""

from io import BytesIO
from pathlib import Path

import numpy as np

from imubench.core.recording import ACC, Dataset, Interval, Recording
from imubench.datasets.archive import members
from imubench.datasets.clock import evenly, steadied

FILES = ("*_segment[0-9][0-9]_[0-9][0-9].csv", "*_segment[0-9][0-9]_[0-9][0-9].info")
RATE = 100.0
BURST_REACH = 25  # samples; the radio delivers about five at a time, and sometimes stalls
CLASSES = (
    "squat",
    "push_up",
    "lunge",
    "jumping_jack",
    "bench_press",
    "good_morning",
    "deadlift",
    "push_press",
    "back_squat",
    "arm_curl",
    "bb_military_press",
    "bb_bent_over_row",
    "burpee",
    "leg_raised_crunch",
    "lateral_raise",
)


def load(path: Path) -> Dataset:
    """A recording per set. Sets of one repetition are left out, as in the published totals."""
    tables, notes = (members(path, [pattern]) for pattern in FILES)
    # The line before the last holds body measurements, which are not kept.
    last_lines = {Path(name).stem: note.strip().splitlines()[-1] for name, note in notes}
    recordings = []
    for file, content in tables:
        name = Path(file).stem
        exercise, _, repetitions = last_lines[name].split(b",")
        if int(repetitions) > 1:
            recordings.append(_recording(name, content, CLASSES[int(exercise)], int(repetitions)))
    return Dataset(tuple(recordings), CLASSES)


def _recording(name: str, content: bytes, exercise: str, repetitions: int) -> Recording:
    table = np.loadtxt(BytesIO(content), delimiter=",")
    signal = evenly(steadied(table[:, 1], BURST_REACH), table[:, 2:], RATE)
    return Recording(
        name=name,
        subject=name.partition("_")[0].removeprefix("Subject"),
        rate=RATE,
        channels=ACC,
        signal=signal,
        intervals=(Interval(0.0, signal.shape[1] / RATE, exercise, repetitions),),
    )
