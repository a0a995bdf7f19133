"""Samples that were taken evenly, but stamped as their packet arrived."""

import numpy as np

_JUDGED = 100_000  # rows
_SMOOTHED_S = 2.0  # arrivals jitter, so the pace is averaged over this long


def evened(time: np.ndarray, values: np.ndarray, max_gap: float, notes: list[str]) -> np.ndarray:
    """Rising `time` (samples,), with bursts spread back from their last sample, the freshest."""
    steps = np.diff(time[:_JUDGED])
    if (recorded := steps <= max_gap).sum() < 20:
        return time
    pace = steps[recorded].mean()
    within, between = steps < 0.35 * pace, recorded & (steps > 1.3 * pace)
    if within.mean() < 0.3 or between.sum() < 4:
        return time
    # A sensor that really pauses between bursts has moved on meanwhile.
    changes = np.abs(np.diff(values[:, :_JUDGED])).sum(axis=0)
    if changes[between].mean() > 2.5 * changes[within].mean():
        return time
    notes.append(
        f"The stamps come in bursts of about {recorded.sum() / between.sum():.0f} samples, as on "
        "arrival: evened out."
    )
    runs = np.split(time, np.flatnonzero(np.diff(time) > max_gap) + 1)
    # What queued up during a stall is spread back over it, and may just reach the run before.
    return np.sort(np.concatenate([_evened_run(run, pace) for run in runs]))


def smoothed(time: np.ndarray, longest_step: float) -> np.ndarray:
    """Times that a coarse tick made uneven, at a steady pace between the ends of each run."""
    even = time.copy()
    for run in np.split(even, np.flatnonzero(np.diff(time) > longest_step) + 1):
        if len(run) > 2:
            rows = np.arange(len(run))
            parts = _parts(rows[1:-1], np.ptp(run))
            knots = [0, *(part.mean() for part in parts), rows[-1]]
            run[:] = np.interp(rows, knots, [run[0], *(run[p].mean() for p in parts), run[-1]])
    return even


def _parts(rows: np.ndarray, seconds: float) -> list[np.ndarray]:
    return np.array_split(rows, max(1, min(len(rows), round(seconds / _SMOOTHED_S))))


def _evened_run(time: np.ndarray, pace: float) -> np.ndarray:
    lasts = np.flatnonzero(np.diff(time, append=np.inf) > pace)
    if len(lasts) > 2:
        lasts = lasts[:-1]  # the recording may have stopped within a burst
    if len(lasts) > 1:
        pace = np.ptp(time[lasts]) / np.ptp(lasts)
    parts = _parts(lasts, np.ptp(time))
    rows = np.arange(len(time))
    lateness = time - time[0] - pace * rows
    knots = [part.mean() for part in parts], [lateness[part].mean() for part in parts]
    return time[0] + pace * rows + np.interp(rows, *knots)
