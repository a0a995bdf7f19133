"""How long one repetition of a movement lasts."""

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import fftconvolve, find_peaks

from imubench.core.recording import triads_by_placement

SHORTEST_S, LONGEST_S = 0.6, 10.0
DETAIL_S = 0.1  # anything quicker is vibration
DRIFT_S = 2.0  # anything slower is a change of posture
VIBRATION_WEIGHT = 0.5
CLIP = 2.5  # times the typical amplitude, so that one knock does not outweigh a set
NEARLY_BEST = 0.55
STILL = {"acc": 0.05, "lin_acc": 0.05, "gyro": 0.02}  # m/s² and rad/s: below is sensor noise


def smooth(signal: np.ndarray, sigma_samples: float) -> np.ndarray:
    return gaussian_filter1d(signal, sigma_samples, output=np.float64, truncate=3)


def movement(signal: np.ndarray, rate: float, channels: tuple[str, ...]) -> np.ndarray:
    """The traces that should repeat, of shape (traces, samples); none if nothing moves."""
    return np.vstack(list(movement_by_placement(signal, rate, channels).values()))


def movement_by_placement(
    signal: np.ndarray, rate: float, channels: tuple[str, ...]
) -> dict[str, np.ndarray]:
    """`movement` of the placements that repeat nearly as well as the best: a limb may sit out."""
    worn = {name: sensors for name, sensors in triads_by_placement(channels).items() if sensors}
    worn = worn or {"": {"": list(range(len(channels)))}}
    traces = {name: _traces(signal, rate, sensors) for name, sensors in worn.items()}
    if len(traces) == 1:
        return traces
    best = {name: _peaks(each, rate)[1].max(initial=0) for name, each in traces.items()}
    return {name: traces[name] for name in best if best[name] >= NEARLY_BEST * max(best.values())}


def _traces(signal: np.ndarray, rate: float, sensors: dict[str, list[int]]) -> np.ndarray:
    """Each sensor's axes at a common scale, and the strength of its vibration.

    A wrist hardly moves in a push-up, but it trembles in time.
    """
    traces = [np.empty((0, signal.shape[1]))]
    if signal.shape[1] < SHORTEST_S * rate:
        return traces[0]
    for sensor, rows in sensors.items():
        slow = smooth(signal[rows], DETAIL_S * rate)
        vibration = np.linalg.norm(signal[rows] - slow, axis=0, keepdims=True)
        strength = smooth(np.sqrt(vibration), 2 * DETAIL_S * rate)
        if np.linalg.norm(slow.std(axis=1)) > STILL.get(sensor, 1e-6):
            traces += [_levelled(slow, rate), VIBRATION_WEIGHT * _levelled(strength, rate)]
    return np.vstack(traces)


def _levelled(traces: np.ndarray, rate: float) -> np.ndarray:
    traces = traces - smooth(traces, DRIFT_S * rate)
    amplitude = np.linalg.norm(traces, axis=0)
    typical = max(float(np.percentile(amplitude, 75)), 0.05 * amplitude.max(), 1e-6)
    return traces / np.maximum(typical, amplitude / CLIP)


def autocorrelation(traces: np.ndarray) -> np.ndarray:
    """Summed over zero-mean traces, for every lag from 0, where it is 1."""
    products = fftconvolve(traces, traces[:, ::-1], axes=1).sum(axis=0)[traces.shape[1] - 1 :]
    return products / max(products[0], 1e-12)


def period(traces: np.ndarray, rate: float) -> int | None:
    """Samples per repetition, or None if the traces do not repeat.

    Multiples of the period match almost as well as it does, so the first good lag wins.
    """
    lags, likeness = _peaks(traces, rate)
    if not len(lags):
        return None
    return int(lags[np.argmax(likeness >= NEARLY_BEST * likeness.max())])


def _peaks(traces: np.ndarray, rate: float) -> tuple[np.ndarray, np.ndarray]:
    """The lags, in samples, that could be a period, and the autocorrelation at each."""
    if not traces.size:
        return np.empty(0, int), np.empty(0)
    likeness = autocorrelation(traces)[: round(LONGEST_S * rate)]
    lags, _ = find_peaks(likeness, height=0.05)
    lags = lags[lags >= SHORTEST_S * rate]
    return lags, likeness[lags]
