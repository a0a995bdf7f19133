"""Compiled measures for the 561 features: from (signals, samples) to a row for each signal."""

import numpy as np
from numba import njit

LEVELS = 256
BURG_ORDER = 4
TINY = 1e-24

_kernel = njit(cache=True, fastmath={"reassoc"})  # reordering lets the sums vectorise


@_kernel
def summarise(ordered: np.ndarray) -> np.ndarray:
    """Mean, std, mad, max, min, mean magnitude, energy, iqr and entropy of sorted signals."""
    samples = ordered.shape[1]
    shares = np.arange(1, samples + 1) / samples
    surprise = -shares * np.log2(shares)
    found = np.empty((len(ordered), 9))
    for row in range(len(ordered)):
        x, out = ordered[row], found[row]
        total = magnitude = energy = spread = 0.0
        for t in range(samples):
            total += x[t]
            magnitude += abs(x[t])
            energy += x[t] * x[t]
        mean = total / samples
        for t in range(samples):
            spread += (x[t] - mean) ** 2
        out[0], out[1], out[2] = mean, np.sqrt(spread / samples), _median_deviation(x)
        out[3], out[4], out[5], out[6] = x[-1], x[0], magnitude / samples, energy / samples
        out[7], out[8] = _quantile(x, 0.75) - _quantile(x, 0.25), _entropy(x, surprise)
    return found


@_kernel
def _quantile(ordered: np.ndarray, share: float) -> float:
    position = share * (len(ordered) - 1)
    below = int(position)
    above = min(below + 1, len(ordered) - 1)
    return ordered[below] + (ordered[above] - ordered[below]) * (position - below)


@_kernel
def _median_deviation(ordered: np.ndarray) -> float:
    median, samples = _quantile(ordered, 0.5), len(ordered)
    lower, upper = (samples + 1) // 2, samples // 2 + 1
    return (_reach(ordered, median, lower) + _reach(ordered, median, upper)) / 2


@_kernel
def _reach(ordered: np.ndarray, centre: float, count: int) -> float:
    """The distance from `centre` that takes in `count` values: they form a run, so bisect."""
    first, last = 0, len(ordered) - count
    while first < last:
        middle = (first + last) // 2
        if centre - ordered[middle] > ordered[middle + count] - centre:
            first = middle + 1
        else:
            last = middle
    return max(centre - ordered[first], ordered[first + count - 1] - centre)


@_kernel
def _entropy(ordered: np.ndarray, surprise: np.ndarray) -> float:
    """Of a histogram of 256 levels over 0..1; `surprise[k - 1]` is -p log2(p) for k samples."""
    entropy, run, previous = 0.0, 0, _level(ordered[0])
    for t in range(1, len(ordered)):
        level = _level(ordered[t])
        same = level == previous
        entropy += surprise[run] * (not same)  # products, since a branch would mispredict
        run, previous = (run + 1) * same, level
    return entropy + surprise[run]


@_kernel
def _level(value: float) -> int:
    return int(min(max(value, 0.0), 1.0) * (LEVELS - 1) + 0.5)


@_kernel
def burg(signals: np.ndarray) -> np.ndarray:
    """a1..a4 of the autoregression x[t] + a1 x[t-1] + ... = noise, by Burg's method."""
    found = np.zeros((len(signals), BURG_ORDER))
    ahead, behind = np.empty(signals.shape[1]), np.empty(signals.shape[1])
    before = np.empty(BURG_ORDER)
    for row in range(len(signals)):
        for t in range(len(ahead)):
            ahead[t] = behind[t] = signals[row, t]
        for order in range(BURG_ORDER):
            forward = ahead[order + 1 :]
            cross = power = 0.0
            for t in range(len(forward)):
                cross += forward[t] * behind[t]
                power += forward[t] ** 2 + behind[t] ** 2
            if power < TINY:
                break
            reflection = -2 * cross / power
            for t in range(len(forward)):
                f, b = forward[t], behind[t]
                forward[t], behind[t] = f + reflection * b, b + reflection * f
            for lag in range(order):
                before[lag] = found[row, order - 1 - lag]
            for lag in range(order):
                found[row, lag] += reflection * before[lag]
            found[row, order] = reflection
    return found
