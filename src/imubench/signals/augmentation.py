"""Random changes to raw windows that leave their class alone.

Um et al., "Data Augmentation of Wearable Sensor Data for Parkinson's Disease Monitoring using
Convolutional Neural Networks".
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from imubench.core.errors import ImubenchError
from imubench.core.recording import triads


@dataclass(frozen=True)
class Augmentation:
    """Deviations of each change; 0 leaves it out. `mirror` acts if the task names an axis."""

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
        sensors = list(triads(channels).values())
        if windows.ndim != 3 or windows.shape[1] not in (
            len(channels),
            len(channels) + len(sensors),
        ):
            raise ImubenchError("Augmentation needs the encoding raw or raw-magnitudes.")
        count = len(windows)
        windows = _warp(windows, self.warp * random.standard_normal((count, 2)))
        if self.mirror and mirror_axis:
            windows[random.random(count) < 0.5, : len(channels)] *= mirror_signs(
                channels, mirror_axis
            )
        level = windows.mean(axis=2, keepdims=True)  # gravity does not grow with effort
        gain = np.exp(self.scale * random.standard_normal((count, 1, 1), np.float32))
        windows = level + (windows - level) * gain
        turn = Rotation.from_rotvec(random.normal(0, self.rotation_deg, (count, 3)), degrees=True)
        matrices = turn.as_matrix().astype(np.float32)
        for magnitude, rows in enumerate(sensors, start=len(channels)):
            windows[:, rows] = matrices @ windows[:, rows]
            if magnitude < windows.shape[1]:
                windows[:, magnitude] = np.linalg.norm(windows[:, rows], axis=1)
        return windows


def mirror_signs(channels: tuple[str, ...], axis: str) -> np.ndarray:
    """Signs, (channels, 1), of a reflection along `axis`. Rotation flips about the other two."""
    flips = [name.endswith(f"_{axis}") != name.startswith("gyro") for name in channels]
    return np.where(flips, -1, 1).astype(np.float32)[:, None]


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
