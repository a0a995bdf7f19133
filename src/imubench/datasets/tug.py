"""Timed Up and Go tests, from a phone in the left front pocket and a watch on the left wrist.

Matey-Sanz, Casteleyn and Granell, "Dataset of inertial measurements of smartphones and
smartwatches for human activity recognition".
"""

from io import BytesIO
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from imubench.core.recording import ACC, GYRO, Dataset, Interval, Recording
from imubench.datasets.archive import members
from imubench.datasets.clock import evenly, steadied

DEVICES = {"phone": "s??_??_sp.csv", "watch": "s??_??_sw.csv"}
FILES = ("s??_??_s[pw].csv",)
RATE = 100.0
BURST_REACH = 25  # samples; the phone stamps up to about ten at once
COLUMNS = [f"{axis}_{sensor}" for sensor in ("acc", "gyro") for axis in "xyz"]
CLASSES = ("seated", "standing_up", "walking", "turning", "sitting_down")


def load(path: Path, device: Literal["phone", "watch"] = "phone") -> Dataset:
    """A recording per test. Each device has its own labels, and starts and stops on its own."""
    files = members(path, [DEVICES[device]])
    return Dataset(tuple(_recording(Path(name).stem, content) for name, content in files), CLASSES)


def _recording(name: str, content: bytes) -> Recording:
    table = pd.read_csv(BytesIO(content))
    stamps_ms = steadied(table["timestamp"].to_numpy(), BURST_REACH)
    signal = evenly(stamps_ms, table[COLUMNS].to_numpy(), RATE)
    phases = table["label"].str.lower().to_numpy()
    firsts = np.flatnonzero(np.append(True, phases[1:] != phases[:-1]))
    edges = [*(np.round(stamps_ms[firsts] * RATE / 1000) / RATE).tolist(), signal.shape[1] / RATE]
    return Recording(
        name=name,
        subject=str(int(name[1:3])),
        rate=RATE,
        channels=ACC + GYRO,
        signal=signal,
        intervals=tuple(
            Interval(start, end, phase)
            for start, end, phase in zip(edges, edges[1:], phases[firsts], strict=False)
            if end > start
        ),
        group=name.rpartition("_")[0],
    )
