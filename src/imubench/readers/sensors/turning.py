"""Whether a gyroscope explains how gravity turns, which tells its unit and its timing.

Acceleration that is turned back by the right rotation is gravity in one fixed direction, plus
movement that averages out. A wrong unit or a delay leaves gravity wandering.
"""

from collections.abc import Sequence

import numpy as np

from imubench.core.recording import GRAVITY
from imubench.readers.sensors.streams import Stream
from imubench.readers.time import resampling

_RATE = 50
_EXCERPT, _AVERAGED = 150, 25  # samples: 3 s, in which gravity is compared every half second
_MOST_EXCERPTS = 32
_TOLERATED = 0.3  # m/s² of wandering, as a gyroscope's usual bias of a few deg/s causes


def wandering(
    acc: Stream, gyro: Stream, scales: Sequence[float], lags: Sequence[float] = (0.0,)
) -> np.ndarray | None:
    """How far gravity strays, in m/s², of shape (scales, lags); None if too little is recorded.

    `acc` is in m/s² with gravity. A scale is the rad/s in one of the gyroscope's numbers, and a
    lag is the seconds by which its stamps are late.
    """
    margin = max(map(abs, lags))
    if not (excerpts := _excerpts(acc, gyro, margin)):
        return None
    felt = np.array([resampling.at([acc], times).T for times in excerpts])
    between = 0.5 / _RATE
    spin = [[resampling.at([gyro], t + lag + between).T for t in excerpts] for lag in lags]
    turns = np.multiply.outer(np.divide(scales, _RATE), np.array(spin))
    steps = _rotations(turns.clip(-1e3, 1e3).astype(np.float32))  # a damaged value may be huge
    pose = np.broadcast_to(np.eye(3, dtype=np.float32), steps[..., 0, :, :].shape)
    upright = np.empty(steps.shape[:-1], np.float32)
    for sample in range(felt.shape[1]):
        upright[..., sample, :] = (pose @ felt[:, sample, :, None])[..., 0]
        pose = pose @ steps[..., sample, :, :]
    means = upright.reshape(*upright.shape[:-2], -1, _AVERAGED, 3).mean(axis=-2)
    down = means.mean(axis=-2, keepdims=True)
    down *= GRAVITY / (np.linalg.norm(down, axis=-1, keepdims=True) + 1e-6)
    return _TOLERATED + np.linalg.norm(means - down, axis=-1).mean(axis=(-2, -1))


def _excerpts(acc: Stream, gyro: Stream, margin: float) -> list[np.ndarray]:
    """The times of stretches that are spread over all that both sensors recorded."""
    runs = np.reshape(resampling.common_runs([acc, gyro]), (-1, 2)) + np.array([margin, -margin])
    longest = int(np.diff(runs).max(initial=0) * _RATE) // _AVERAGED * _AVERAGED
    if (samples := min(_EXCERPT, longest)) < 2 * _AVERAGED:
        return []
    seconds = samples / _RATE
    starts = np.concatenate([np.arange(a, b - seconds + 1e-6, seconds) for a, b in runs])
    chosen = starts[:: 1 + (len(starts) - 1) // _MOST_EXCERPTS]
    return [start + np.arange(samples) / _RATE for start in chosen]


def _rotations(turns: np.ndarray) -> np.ndarray:
    """Rotation vectors (..., 3) in radians as matrices (..., 3, 3), by Rodrigues' formula."""
    angle = np.linalg.norm(turns, axis=-1)[..., None, None] + np.float32(1e-9)
    identity = np.eye(3, dtype=np.float32)
    cross = np.cross(identity, turns[..., None, :]) / angle
    return identity + np.sin(angle) * cross + (1 - np.cos(angle)) * (cross @ cross)
