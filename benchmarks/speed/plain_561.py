"""The 561 features as one would first write them: window by window, in NumPy."""

import numpy as np

from imubench.core.segments import Segments
from imubench.encodings.features_561 import BANDS, derive


def features_561(segments: Segments) -> np.ndarray:
    """For windows that need no stretching. The filtering is shared with the fast version."""
    derived = {source: derive(segments.recordings[source]) for source in set(segments.source)}
    spans = zip(segments.source, segments.bounds, strict=True)
    return np.array([_window(derived[source][..., start:stop]) for source, (start, stop) in spans])


def _window(triads: np.ndarray) -> np.ndarray:
    body, gravity, jerk, turn, turn_jerk = triads
    magnitudes = np.linalg.norm(triads, axis=1, keepdims=True)
    parts = []
    for triad in triads:
        parts += [*_summary(triad), *map(_burg, triad), np.corrcoef(triad)[[0, 0, 1], [1, 2, 2]]]
    for magnitude in magnitudes:
        parts += [*_summary(magnitude), _burg(magnitude[0])]
    for signals in (body, jerk, turn, *magnitudes[[0, 2, 3, 4]]):
        parts += _spectral(signals)
    vectors = [*(triad.mean(axis=1) for triad in (body, jerk, turn, turn_jerk)), *np.eye(3)]
    down = gravity.mean(axis=1)
    parts += [np.arccos(v @ down / np.linalg.norm(v) / np.linalg.norm(down)) for v in vectors]
    return np.hstack(parts)


def _summary(x: np.ndarray) -> list[np.ndarray]:
    lower, median, upper = np.percentile(x, [25, 50, 75], axis=1)
    mad = np.median(np.abs(x - median[:, None]), axis=1)
    area, energy = np.abs(x).mean(axis=1).sum(), (x**2).mean(axis=1)
    level = [x.mean(axis=1), x.std(axis=1), mad, x.max(axis=1), x.min(axis=1)]
    return [*level, area, energy, upper - lower, *map(_entropy, x)]


def _entropy(x: np.ndarray) -> np.ndarray:
    counts = np.bincount((np.clip(x, 0, 1) * 255 + 0.5).astype(int))
    shares = counts[counts > 0] / len(x)
    return -(shares * np.log2(shares)).sum()


def _burg(x: np.ndarray) -> np.ndarray:
    forward, backward, model = x, x, np.ones(1)
    for _ in range(4):
        forward, backward = forward[1:], backward[:-1]
        reflection = -2 * (forward @ backward) / (forward @ forward + backward @ backward)
        forward, backward = forward + reflection * backward, backward + reflection * forward
        model = np.append(model, 0)
        model = model + reflection * model[::-1]
    return model[1:]


def _spectral(signals: np.ndarray) -> list[np.ndarray]:
    bins = signals.shape[1] // 2
    x = np.abs(np.fft.rfft(signals)[:, 1:]) / bins
    scores = (x - x.mean(axis=1, keepdims=True)) / x.std(axis=1, keepdims=True)
    moments = np.column_stack([(scores**3).mean(axis=1), (scores**4).mean(axis=1)])
    centroid = x @ np.arange(1, bins + 1) / x.sum(axis=1)
    parts = [*_summary(x), x.argmax(axis=1) + 1, centroid, moments.ravel()]
    if len(x) == 3:
        bands = [(x[:, a * bins // 8 : b * bins // 8] ** 2).sum(axis=1) for a, b in BANDS]
        parts.append(np.column_stack(bands).ravel())
    return parts
