"""The number of repetitions in one set."""

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d, uniform_filter1d

from imubench.signals.periodicity import movement, period, smooth

WORKING_RATE = 50.0  # Hz; more samples would only cost time
RESTING = 0.4  # of the typical speed
LEAST_LIKENESS = 0.2  # for a local tempo to replace the usual one
LEAST_ECHO = 0.35  # noise stays below this
STRAY = 0.4  # of the typical echo

# In periods.
QUICKEST, SLOWEST = 0.7, 1.4
TEMPO_CONTEXT = 3
LONGEST_HOLD = 0.7
BLUR = 0.1  # how far smoothing spreads motion into a rest


def count_repetitions(signal: np.ndarray, rate: float, channels: tuple[str, ...]) -> int:
    """Count from `signal`, of shape (channels, samples) in SI units; 0 if nothing repeats.

    The count is the tempo summed over the time in motion, so it follows a person who slows down
    and ignores rests. It needs no knowledge of the exercise or of how the sensor is turned.
    """
    step = max(1, round(rate / WORKING_RATE))
    signal, rate = uniform_filter1d(signal, step, output=np.float64)[:, ::step], rate / step
    traces = movement(signal, rate, tuple(channels))
    usual = period(traces, rate)
    if usual is None:
        return 0
    lags = range(max(1, round(QUICKEST * usual)), min(round(SLOWEST * usual) + 1, traces.shape[1]))
    progress = _in_motion(traces, usual) / _local_periods(traces, usual, lags)
    echo = _echo(traces, usual, lags)
    typical_echo = echo @ progress / max(progress.sum(), 1)
    if typical_echo < LEAST_ECHO:
        return 0
    # Getting ready and putting the weight down are motion too, but nothing echoes them.
    first, last = np.flatnonzero(echo >= STRAY * typical_echo)[[0, -1]]
    return round(float(progress[first : last + 1].sum()))


def _in_motion(traces: np.ndarray, usual: int) -> np.ndarray:
    """Which samples belong to repetitions: those that move, and the short holds between them."""
    speed = smooth(np.linalg.norm(np.gradient(traces, axis=1), axis=0), usual / 20)
    moving = speed > RESTING * np.average(speed, weights=speed)
    hold = round(LONGEST_HOLD * usual) | 1  # odd, so that the filters are centred
    blur = round(BLUR * usual)
    return minimum_filter1d(maximum_filter1d(moving, hold), hold + 2 * blur)


def _local_periods(traces: np.ndarray, usual: int, lags: range) -> np.ndarray:
    """At each sample, the lag at which its surroundings best repeat."""
    periods, best = np.full(traces.shape[1], usual), np.full(traces.shape[1], LEAST_LIKENESS)
    for lag in lags:
        likeness = _likeness(traces, lag, TEMPO_CONTEXT * usual)
        likeness = np.pad(likeness, (lag // 2, lag - lag // 2), "edge")
        periods[likeness > best] = lag
        best = np.maximum(best, likeness)
    return periods


def _echo(traces: np.ndarray, usual: int, lags: range) -> np.ndarray:
    """At each sample, how like the repetition before or after it is; 1 is an exact copy."""
    echo = np.zeros(traces.shape[1])
    for lag in lags:
        likeness = _likeness(traces, lag, usual)
        for side in (echo[:-lag], echo[lag:]):
            np.maximum(side, likeness, out=side)
    return echo


def _likeness(traces: np.ndarray, lag: int, context: int) -> np.ndarray:
    """From -1 to 1, between the `context` samples around each one and those `lag` later."""
    now, later = traces[:, :-lag], traces[:, lag:]
    shared, energy_now, energy_later = (
        np.einsum("ts,ts->s", a, b) for a, b in ((now, later), (now, now), (later, later))
    )
    energy = uniform_filter1d((energy_now + energy_later) / 2, context)
    return uniform_filter1d(shared, context) / np.maximum(energy, 1e-9)
