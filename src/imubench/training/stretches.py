"""Cutting out the samples that some segments cover, so that a model can be given nothing else."""

from dataclasses import replace

import numpy as np

from imubench.core.recording import Recording
from imubench.core.segments import Segments


def sequence_of(segments: Segments, rows: np.ndarray) -> np.ndarray:
    """Number the unbroken stretches of recording among these rows."""
    breaks = (np.diff(rows) != 1) | (np.diff(segments.source[rows]) != 0)
    return np.cumsum(np.insert(breaks, 0, False))


def cut_out(segments: Segments, rows: np.ndarray) -> tuple[Segments, np.ndarray]:
    """These rows, with a recording of its own for each unbroken stretch; and where each starts.

    A stretch ends with its outermost segments. Only where the recording has no further segment
    does it go on to the recording's end. The starts are in samples of the whole recordings.
    """
    sequence, source = sequence_of(segments, rows), segments.source
    is_first, is_last = np.diff(source, prepend=-1) != 0, np.diff(source, append=-1) != 0
    recordings, starts = [], []
    for own in np.split(rows, np.flatnonzero(np.diff(sequence)) + 1):
        recording = segments.recordings[source[own[0]]]
        start = 0 if is_first[own[0]] else segments.bounds[own, 0].min()
        stop = recording.samples if is_last[own[-1]] else segments.bounds[own, 1].max()
        recordings.append(_part(recording, int(start), int(stop)))
        starts.append(start)
    bounds = segments.bounds[rows] - np.array(starts)[sequence, None]
    stretches = replace(
        segments.take(rows), recordings=tuple(recordings), source=sequence, bounds=bounds
    )
    return stretches, np.array(starts)


def _part(recording: Recording, start: int, stop: int) -> Recording:
    intervals = []
    for interval in recording.intervals:
        first, last = np.clip(recording.span(interval), start, stop) - start
        if first < last:
            seconds = {"start_s": first / recording.rate, "end_s": last / recording.rate}
            intervals.append(replace(interval, **seconds))
    signal = recording.signal[:, start:stop].copy()
    return replace(recording, signal=signal, intervals=tuple(intervals))
