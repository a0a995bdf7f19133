"""Finding one recording under two names, also when trimmed or saved in other units."""

import hashlib
from collections.abc import Iterator, Sequence

import numpy as np

from imubench.readers.sensors.captures import Capture

_RUN = 64  # rises and falls in a landmark
_COMPARED = 256  # samples that must agree after it


def copies(captures: Sequence[Capture]) -> list[list[Capture]]:
    """Sets of two or more captures that share samples."""
    signals = [capture.streams[0].values for capture in captures]
    family = np.arange(len(captures))
    digests: dict[bytes, int] = {}
    for index, signal in enumerate(signals):
        digest = hashlib.sha256(np.ascontiguousarray(signal).data).digest()
        family[index] = digests.setdefault(digest, index)
    for a, at_a, b, at_b in _shared_landmarks(signals):
        if family[a] != family[b] and _agree(signals[a][:, at_a:], signals[b][:, at_b:]):
            family[family == family[b]] = family[a]
    members = (np.flatnonzero(family == number).tolist() for number in dict.fromkeys(family))
    return [[captures[index] for index in found] for found in members if len(found) > 1]


def _shared_landmarks(signals: list[np.ndarray]) -> Iterator[tuple[int, int, int, int]]:
    """Two signals and a position in each, where they rise and fall alike."""
    found = [_landmarks(signal) for signal in signals]
    marks, positions = (np.concatenate(column) for column in zip(*found, strict=True))
    owners = np.repeat(np.arange(len(signals)), [len(mark) for mark, _ in found])
    order = np.argsort(marks, kind="stable")
    for i in np.flatnonzero(np.diff(marks[order]) == 0):
        a, b = order[i : i + 2]
        yield owners[a], positions[a], owners[b], positions[b]


def _landmarks(signal: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Patterns of rises, which no change of unit alters; a quarter of them, chosen by content."""
    bits = (np.diff(signal[np.ptp(signal, axis=1).argmax()]) > 0).astype(np.uint64)
    width = 1
    while width < _RUN:
        bits, width = bits[:-width] << np.uint64(width) | bits[width:], 2 * width
    chosen = np.flatnonzero(bits * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(62) == 1)
    marks, first = np.unique(bits[chosen], return_index=True)
    return marks, chosen[first]


def _agree(first: np.ndarray, second: np.ndarray) -> bool:
    length = min(first.shape[1], second.shape[1], _COMPARED)
    first, second = first[:, :length], second[:, :length]
    return bool(np.abs(first - second).max() < 0.01 * first.std(axis=1).max())
