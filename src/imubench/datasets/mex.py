"""MEx: accelerometers on the thigh and the wrist during seven exercises for low back pain.

Wijekoon, Wiratunga and Cooper, "MEx: multi-modal exercises dataset for human activity
recognition".
"""

from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd

from imubench.core.recording import ACC, GRAVITY, Dataset, Interval, Recording, placed
from imubench.datasets.archive import members
from imubench.datasets.clock import together

FILES = ("ac[tw]/*/*.csv",)
RATE = 100.0
CHANNELS = placed("thigh", ACC) + placed("wrist", ACC)
CLASSES = (
    "knee_rolling",
    "bridging",
    "pelvic_tilt",
    "clam",
    "extension_in_lying",
    "prone_punches",
    "superman",
)


def load(path: Path) -> Dataset:
    """A recording per exercise, and per side of the clam, on the clock that both sensors share."""
    streams = {name: _stream(content) for name, content in members(path, FILES)}
    recordings = []
    for name in (name for name in streams if name.startswith("act/")):
        person, (exercise, _, side) = int(Path(name).parent.name), Path(name).stem.split("_")
        label = CLASSES[int(exercise) - 1]
        signal = together([streams[name], streams[name.replace("act", "acw")]], RATE)
        recordings.append(
            Recording(
                name=f"subject{person:02}_{label}_{side}",
                subject=str(person),
                rate=RATE,
                channels=CHANNELS,
                signal=signal,
                intervals=(Interval(0.0, signal.shape[1] / RATE, label),),
            )
        )
    return Dataset(tuple(recordings), CLASSES)


def _stream(content: bytes) -> tuple[np.ndarray, np.ndarray]:
    """Stamps in ms and (stamps, 3) in m/s². A stamp on the whole second has no fraction."""
    table = pd.read_csv(BytesIO(content), header=None)
    stamps = table[0].to_numpy(object).astype("datetime64[ms]")
    return stamps.astype(np.int64), table[[1, 2, 3]].to_numpy() * GRAVITY
