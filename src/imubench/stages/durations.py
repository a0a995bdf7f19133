"""Stage: time held-out people's transitions as `predict` would, beside guessing the mean."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
import pandas as pd

from imubench.core.errors import ImubenchError
from imubench.core.files import read_json
from imubench.core.folds import TEST, TRAIN, VALIDATION
from imubench.core.segments import Segments
from imubench.evaluation.durations import measured_duration, summarise
from imubench.models.pipeline import decide
from imubench.models.timeline import timeline
from imubench.stages.artifacts import open_folds, open_segments
from imubench.training.fitting import Problem, fit_decoder


def study(out: Path, filtered: Path, segmented: Path, run: Path) -> None:
    """Write `events.csv` (each true transition) and `summary.csv` into `out`."""
    job = read_json(run / "job.json")
    problem = Problem(open_segments(filtered, segmented), **job["arguments"]["task"])
    events = pd.DataFrame(_timed_transitions(problem, job, run))
    if events.empty:
        raise ImubenchError(
            f"{run} has no transition to time. Name the classes under the task's transitions."
        )
    events = events.astype({"measured_s": float, "guess_s": float})
    events.round(3).to_csv(out / "events.csv", index=False)
    summarise(events, list(problem.transitions)).round(3).to_csv(out / "summary.csv", index=False)


def _timed_transitions(
    problem: Problem, job: dict[str, Any], run: Path
) -> Iterator[dict[str, Any]]:
    segments, transitions, arguments = problem.segments, problem.transitions, job["arguments"]
    labelling = read_json(run / "run.json")["config"]["task"]["labelling"]
    with np.load(run / "probabilities.npz") as stored:
        undecoded = dict(stored)
    folds = open_folds(Path(job["inputs"]["folds"]))
    for (fold, sides), seed in product(enumerate(folds), arguments["seeds"]):
        rows = np.flatnonzero(sides == TEST)
        decoder = fit_decoder(problem, arguments["model"], sides)
        probabilities, labels = decide(undecoded[f"{fold}-{seed}"], problem.sequence(rows), decoder)
        means = _mean_durations(segments.take(np.isin(sides, (TRAIN, VALIDATION))), transitions)
        for source in np.unique(segments.source[rows]):
            own, recording = segments.source[rows] == source, segments.recordings[source]
            events = timeline(
                segments.take(rows[own]), probabilities[own], labels[own], transitions, labelling
            )
            for truth in recording.intervals:
                if truth.label in transitions:
                    yield {
                        "fold": fold,
                        "seed": seed,
                        "subject": recording.subject,
                        "recording": recording.name,
                        "transition": truth.label,
                        "start_s": truth.start_s,
                        "true_s": truth.end_s - truth.start_s,
                        "measured_s": measured_duration(truth, events),
                        "guess_s": means.get(truth.label),
                    }


def _mean_durations(segments: Segments, transitions: Collection[str]) -> dict[str, float]:
    durations = defaultdict(list)
    for source in np.unique(segments.source):
        for interval in segments.recordings[source].intervals:
            durations[interval.label].append(interval.end_s - interval.start_s)
    return {label: fmean(seconds) for label, seconds in durations.items() if label in transitions}
