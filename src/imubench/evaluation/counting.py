"""How well repetitions are counted, beside two baselines, on two halves of the people."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import find_peaks

from imubench.core.errors import ImubenchError
from imubench.core.files import atomic
from imubench.core.recording import Dataset
from imubench.signals.counting import count_repetitions
from imubench.signals.periodicity import DETAIL_S, LONGEST_S, SHORTEST_S, autocorrelation, smooth

METHODS = {
    "ours": "ours",
    "autocorrelation": "simple autocorrelation",
    "commonest": "always the commonest count",
}


def study(out: Path, data: Path) -> None:
    """Write `sets.csv` (each method's count of each set) and `summary.csv` into `out`."""
    sets = pd.DataFrame(_counted_sets(Dataset.load(data)))
    if sets.empty:
        raise ImubenchError(
            f"{data} states no repetition counts. Use a dataset that does: shoulder or ulift."
        )
    developing = sets["subject"].isin(development_half(sets["subject"]))
    sets.insert(0, "half", np.where(developing, "development", "held-out"))
    sets["commonest"] = sets.loc[developing, "truth"].mode().iloc[0]
    for name, table in (("sets.csv", sets), ("summary.csv", pd.DataFrame(_summary(sets)))):
        with atomic(out / name) as scratch:
            table.to_csv(scratch, index=False)


def development_half(subjects: Iterable[str]) -> list[str]:
    """Every other person from the first, numeric ids in numeric order."""
    return sorted(set(subjects), key=lambda s: (int(s) if s.isdecimal() else np.inf, s))[::2]


def count_by_autocorrelation(signal: np.ndarray, rate: float) -> int:
    """The baseline: the set's duration over the lag of the highest autocorrelation peak."""
    slow = smooth(signal, DETAIL_S * rate)
    likeness = autocorrelation(slow - slow.mean(axis=1, keepdims=True))[: round(LONGEST_S * rate)]
    lags, _ = find_peaks(likeness)
    lags = lags[lags >= SHORTEST_S * rate]
    return round(signal.shape[1] / lags[likeness[lags].argmax()]) if len(lags) else 0


def _counted_sets(dataset: Dataset) -> Iterator[dict[str, Any]]:
    for recording in dataset.recordings:
        for interval in recording.intervals:
            start, stop = recording.span(interval)
            if interval.repetitions is None or start >= stop:
                continue
            signal = recording.signal[:, start:stop]
            yield {
                "subject": recording.subject,
                "recording": recording.name,
                "label": interval.label,
                "truth": interval.repetitions,
                "ours": count_repetitions(signal, recording.rate, recording.channels),
                "autocorrelation": count_by_autocorrelation(signal, recording.rate),
            }


def _summary(sets: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for half, rows in [*sets.groupby("half"), ("all", sets)]:
        for column, method in METHODS.items():
            error = (rows[column] - rows["truth"]).abs()
            yield {
                "half": half,
                "method": method,
                "sets": len(rows),
                "within_one": (error <= 1).mean(),
                "mean_error": error.mean(),
            }
