"""Fitting one model to the training side of one fold."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from imubench.core.errors import ImubenchError, unknown
from imubench.core.folds import TRAIN, VALIDATION
from imubench.core.recording import UNLABELLED
from imubench.core.segments import Segments
from imubench.core.targets import build
from imubench.models.base import Examples, TrainingData
from imubench.models.decoders import Decoder, Rules
from imubench.models.majority import Majority
from imubench.models.pipeline import Member, by_sequence, neighbourhoods


@dataclass(frozen=True, eq=False)
class Problem:
    """A task's segments, with what the task says about them."""

    segments: Segments
    transitions: Mapping[str, Mapping[str, list[str]]] = field(default_factory=dict)
    mirror: str | None = None

    def sequence(self, rows: np.ndarray) -> np.ndarray:
        """Number the unbroken stretches of recording among these rows."""
        breaks = (np.diff(rows) != 1) | (np.diff(self.segments.source[rows]) != 0)
        return np.cumsum(np.insert(breaks, 0, False))

    def rules(self) -> Rules:
        def number(name: str) -> int:
            if name not in self.segments.classes:
                raise unknown("class in the task's transitions", name, self.segments.classes)
            return self.segments.classes.index(name)

        return {
            number(name): (list(map(number, ends["from"])), list(map(number, ends["to"])))
            for name, ends in self.transitions.items()
        }


def fit_member(
    problem: Problem,
    model: Mapping[str, Any],
    stored: np.ndarray,
    sides: np.ndarray,
    seed: int,
    pretrained: Path | None = None,
    final: bool = False,
) -> Member:
    """Train `model`. Only copies of the training and validation rows reach its estimator."""
    rows = _training_side(sides)
    stored, labels, held_out = (
        stored[rows],
        problem.segments.labels[rows],
        sides[rows] == VALIDATION,
    )
    if model.get("merge_transitions") and (transitions := list(problem.rules())):
        labels = np.where(np.isin(labels, transitions), transitions[0], labels)
    labelled = labels != UNLABELLED
    if not labelled.any():
        raise ImubenchError("A fold has no labelled segment to train on. Label more recordings.")
    if np.count_nonzero(labelled & ~held_out) < 2:
        held_out = np.zeros_like(held_out)
    known = np.isin(np.arange(len(problem.segments.classes)), labels)
    encoding = build(model["encoding"]).fit(stored[labelled])
    neighbours = model.get("neighbours", 0)
    around = neighbourhoods(problem.sequence(rows), neighbours)
    examples = Examples(encoding, stored, around, (np.cumsum(known) - 1)[labels]).take(labelled)
    data = TrainingData(
        examples,
        held_out[labelled],
        int(known.sum()),
        problem.segments.channels,
        seed,
        problem.mirror,
        pretrained,
        final,
    )
    estimator = build(model["estimator"]) if data.classes > 1 else Majority()
    return Member(encoding, estimator.fit(data), known, neighbours)


def fit_decoder(problem: Problem, model: Mapping[str, Any], sides: np.ndarray) -> Decoder | None:
    if not model.get("decoder"):
        return None
    rows = _training_side(sides)
    sequences = by_sequence(problem.segments.labels[rows], problem.sequence(rows))
    return build(model["decoder"]).fit(sequences, len(problem.segments.classes), problem.rules())


def _training_side(sides: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.isin(sides, (TRAIN, VALIDATION)))
