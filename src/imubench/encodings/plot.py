"""Stacked line plots, after Dominguez Veiga et al., "Feature-free activity classification of
inertial sensor data with machine vision techniques"."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numba import njit

from imubench.core.errors import ImubenchError, unknown
from imubench.core.recording import GYRO, bare, by_placement
from imubench.core.segments import Segments
from imubench.encodings.base import Encoding
from imubench.encodings.chunks import in_chunks
from imubench.encodings.scaling import Ranges, comparable, learn_ranges, to_unit, within_ranges

SCALINGS = ("fixed", "train")


@dataclass(frozen=True)
class Plot(Encoding):
    """Black lines on white, (rows, 1, size, size) in 0..1: a panel per channel, gyroscope first.

    With `fixed` scaling a panel spans ±`acc_limit` g or ±`gyro_limit` rad/s; a limit is one number
    or one for each of x, y and z. With `train` it spans the channel's training values. A value
    beyond the range is drawn at the panel's edge. Placements follow one another down the image.
    """

    size: int = 470
    line_px: float = 1.5
    scaling: Literal["fixed", "train"] = "fixed"
    acc_limit: float | tuple[float, ...] = 2.0
    gyro_limit: float | tuple[float, ...] = 4.0
    ranges: Ranges | None = None

    def __post_init__(self) -> None:
        if self.scaling not in SCALINGS:
            raise unknown("plot scaling", self.scaling, SCALINGS)
        for key in ("acc_limit", "gyro_limit"):
            if np.shape(getattr(self, key)) not in ((), (3,)):
                raise ImubenchError(f"A plot's {key} must be one number, or three for x, y and z.")
        for key in ("size", "line_px", "acc_limit", "gyro_limit"):
            if np.min(value := getattr(self, key)) <= 0:
                raise ImubenchError(f"A plot's {key} must be above 0, not {value}.")

    def encode(self, segments: Segments) -> np.ndarray:
        """(segments, panels, length)."""
        return in_chunks(segments, self._panels)

    def fit(self, stored: np.ndarray) -> Self:
        return replace(self, ranges=learn_ranges(stored)) if self.scaling == "train" else self

    def expand(self, stored: np.ndarray) -> np.ndarray:
        heights = within_ranges(stored, self.ranges) if self.scaling == "train" else stored
        images = np.empty((len(stored), 1, self.size, self.size), np.float32)
        _draw(np.ascontiguousarray(heights, np.float32), np.float32(self.line_px), images)
        return images

    def _panels(self, segments: Segments) -> np.ndarray:
        panels, names = comparable(segments), list(map(bare, segments.channels))
        if self.scaling == "fixed":
            limits = np.array([[self._limit(name)] for name in names], np.float32)
            panels = to_unit(panels, -limits, limits)
        order = [
            row
            for rows in by_placement(segments.channels).values()
            for row in sorted(rows, key=lambda row: names[row] not in GYRO)
        ]
        return panels[:, order]

    def _limit(self, channel: str) -> float:
        limits = np.broadcast_to(self.gyro_limit if channel in GYRO else self.acc_limit, 3)
        return limits[max("xyz".find(channel[-1]), 0)]


@njit(cache=True, fastmath=True, error_model="numpy")
def _draw(heights: np.ndarray, line_px: np.float32, images: np.ndarray) -> None:
    rows, panels, samples = heights.shape
    size = images.shape[-1]
    panel_px, step = np.float32(size / panels), np.float32(size / max(samples - 1, 1))
    half = np.float32(0.5)  # pixel centres are at whole coordinates
    for n in range(rows):
        image = images[n, 0]
        image.fill(1)
        for panel in range(panels):
            floor, line = np.float32(panel + 1) * panel_px - half, heights[n, panel]
            for t in range(samples - 1):
                y, rise = floor - line[t] * panel_px, (line[t] - line[t + 1]) * panel_px
                _stroke(image, np.float32(t) * step - half, y, step, rise, line_px * half + half)


@njit(inline="always")
def _stroke(
    image: np.ndarray,
    x: np.float32,
    y: np.float32,
    dx: np.float32,
    dy: np.float32,
    reach: np.float32,
) -> None:
    """Darken the pixels within `reach` of a line, fading over the last pixel of the distance."""
    zero, one, size = np.float32(0), np.float32(1), len(image)
    inverse = one / (dx * dx + dy * dy)
    top, bottom = int(min(y, y + dy) - reach + one), int(max(y, y + dy) + reach + one)
    left, right = int(x - reach + one), int(x + dx + reach + one)
    for row in range(max(top, 0), min(bottom, size)):
        down = np.float32(row) - y
        for column in range(max(left, 0), min(right, size)):
            across = np.float32(column) - x
            along = min(max((across * dx + down * dy) * inverse, zero), one)
            distance = np.sqrt((across - along * dx) ** 2 + (down - along * dy) ** 2)
            at = np.uint64(row), np.uint64(column)
            image[at] = min(image[at], max(distance - reach + one, zero))
