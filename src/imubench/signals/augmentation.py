"""Random changes to raw windows that leave their class alone.

Um et al., "Data Augmentation of Wearable Sensor Data for Parkinson's Disease Monitoring using
Convolutional Neural Networks".
"""

import re
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from imubench.core.errors import ImubenchError
from imubench.core.recording import bare, triads, triads_by_placement

OTHER_SIDE = {"left": "right", "right": "left"}
SIDE = re.compile("|".join(OTHER_SIDE))


@dataclass(frozen=True)
class Augmentation:
    """Deviations of each change; 0 leaves it out. `mirror` acts if the task names an axis.

    Tempo, effort and side change for the whole body. Each placement turns on its own.
    """

    rotation_deg: float = 8.0
    scale: float = 0.1
    warp: float = 0.1
    mirror: bool = True

    def apply(
        self,
        windows: np.ndarray,
        channels: tuple[str, ...],
        mirror_axis: str | None,
        random: np.random.Generator,
    ) -> np.ndarray:
        """Windows are (n, channels, time), optionally followed by each sensor's magnitude."""
        sensors = triads(channels)
        if windows.ndim != 3 or windows.shape[1] not in (
            len(channels),
            len(channels) + len(sensors),
        ):
            raise ImubenchError("Augmentation needs the encoding raw or raw-magnitudes.")
        count = len(windows)
        windows = _warp(windows, self.warp * random.standard_normal((count, 2)))
        if self.mirror and mirror_axis:
            mirrored = random.random(count) < 0.5
            opposite = windows[mirrored][:, opposite_rows(channels)]
            windows[mirrored, : len(channels)] = opposite * mirror_signs(channels, mirror_axis)
        level = windows.mean(axis=2, keepdims=True)  # gravity does not grow with effort
        gain = np.exp(self.scale * random.standard_normal((count, 1, 1), np.float32))
        windows = level + (windows - level) * gain
        turns = {name: self._turns(count, random) for name in triads_by_placement(channels)}
        for magnitude, (name, rows) in enumerate(sensors.items(), start=len(channels)):
            windows[:, rows] = turns[name.rpartition(".")[0]] @ windows[:, rows]
            if magnitude < windows.shape[1]:
                windows[:, magnitude] = np.linalg.norm(windows[:, rows], axis=1)
        return windows

    def _turns(self, count: int, random: np.random.Generator) -> np.ndarray:
        turn = Rotation.from_rotvec(random.normal(0, self.rotation_deg, (count, 3)), degrees=True)
        return turn.as_matrix().astype(np.float32)


def mirror_signs(channels: tuple[str, ...], axis: str) -> np.ndarray:
    """Signs, (channels, 1), of a reflection along `axis`. Rotation flips about the other two."""
    flips = [name.endswith(f"_{axis}") != bare(name).startswith("gyro") for name in channels]
    return np.where(flips, -1, 1).astype(np.float32)[:, None]


def opposite_rows(channels: tuple[str, ...]) -> list[int]:
    """Each channel's row in a mirror, which swaps `left_arm` and `right_arm` if both are there."""
    lowered = [name.lower() for name in channels]
    swapped = (SIDE.sub(lambda side: OTHER_SIDE[side[0]], name) for name in lowered)
    return [
        lowered.index(other) if other != lowered[row] and other in lowered else row
        for row, other in enumerate(swapped)
    ]


def _warp(windows: np.ndarray, bends: np.ndarray) -> np.ndarray:
    """Speed time up and down smoothly, by one and two half-waves, with both ends fixed."""
    count, _, length = windows.shape
    time, waves = np.linspace(0, 1, length), np.pi * np.array([[1], [2]])
    position = np.clip(time + bends @ (np.sin(waves * time) / waves), 0, 1) * (length - 1)
    left = np.minimum(position.astype(np.intp), length - 2)
    share = (position - left).astype(np.float32)[..., None]
    rows = np.arange(count)[:, None]
    warped = windows[rows, :, left] * (1 - share) + windows[rows, :, left + 1] * share
    return np.ascontiguousarray(warped.transpose(0, 2, 1))
