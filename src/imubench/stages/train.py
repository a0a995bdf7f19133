"""Stage: one model on one leaderboard, fold by fold."""

import logging
import shutil
import time
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from imubench.core import machine
from imubench.core.errors import ImubenchError
from imubench.core.files import read_json
from imubench.core.folds import TEST
from imubench.core.recording import UNLABELLED
from imubench.core.targets import build, with_values
from imubench.models.pipeline import Member, blend, decide
from imubench.stages.artifacts import open_encoded, open_folds, open_segments
from imubench.training.costs import Groundwork, ensemble_cost
from imubench.training.fitting import Problem, fit_decoder, fit_member
from imubench.training.runs import Outcome, joint_machine, write_run

log = logging.getLogger(__name__)

INSIGHT_ROWS = 1000


def train(
    out: Path,
    model: dict[str, Any],
    task: dict[str, Any],
    seeds: list[int],
    about: dict[str, Any],
    filtered: Path,
    segmented: Path,
    folds: Path,
    members: list[Path] | None = None,
    shard: tuple[int, int] | None = None,
    **inputs: Path,
) -> None:
    """Folds already finished in `out` are kept. Shard (k, n) trains every n-th and stops."""
    problem, sides = Problem(open_segments(filtered, segmented), **task), open_folds(folds)
    rounds = list(product(range(len(sides)), seeds))
    if members:
        outcomes = _blended(members, model["weights"], rounds)
    else:
        learner = Learner(problem, model, sides, len(seeds), **inputs)
        share = rounds[shard[0] :: shard[1]] if shard else rounds
        outcomes = [
            learner.resume(out / "folds", fold, seed, fold == 0 and seed == seeds[0])
            for fold, seed in share
        ]
    if shard:
        return
    decided = []
    for outcome in outcomes:
        sequence = problem.sequence(np.flatnonzero(sides[outcome.fold] == TEST))
        decoder = fit_decoder(problem, model, sides[outcome.fold])
        started = time.process_time()
        decided.append(decide(outcome.probabilities, sequence, decoder))
        outcome.cost["latency_ms"] += 1000 * (time.process_time() - started) / len(sequence)
    write_run(out, about, problem.segments, sides, outcomes, decided)
    shutil.rmtree(out / "folds", ignore_errors=True)


@dataclass(frozen=True, eq=False)
class Learner:
    problem: Problem
    model: dict[str, Any]
    sides: np.ndarray
    seeds: int
    encoded: Path
    pretrained: Path | None = None
    tuned: Path | None = None

    def resume(self, folder: Path, fold: int, seed: int, show: bool) -> Outcome:
        file = folder / f"{fold}-{seed}.npz"
        if outcome := Outcome.load(file):
            log.debug(f"fold {fold + 1}, seed {seed}: kept from an earlier attempt")
            return outcome
        outcome = self._learn(fold, seed, show)
        outcome.save(file)
        seconds = outcome.cost["train_s"]
        log.log(
            logging.INFO if seconds > 2 else logging.DEBUG,
            f"fold {fold + 1} of {len(self.sides)}, seed {seed}: trained in {seconds:.1f} s",
        )
        return outcome

    def _learn(self, fold: int, seed: int, show: bool) -> Outcome:
        stored, sides = open_encoded(self.encoded), self.sides[fold]
        trials = trials_of(self.tuned, fold)
        model = with_best(self.model, trials)
        build(model["estimator"])  # so that the time of its imports is not counted
        started = time.process_time()
        member = fit_member(self.problem, model, stored, sides, seed, self.pretrained)
        train_s = time.process_time() - started

        rows = np.flatnonzero(sides == TEST)
        stored, sequence = stored[rows], self.problem.sequence(rows)
        member.predict(stored[:1], sequence[:1])  # likewise, loading compiled kernels
        started = time.process_time()
        probabilities = member.predict(stored, sequence)
        latency_ms = 1000 * (time.process_time() - started) / len(rows)
        if not np.isfinite(probabilities).all():
            raise ImubenchError("The model diverged: it predicts NaN. Lower its learning rate.")
        footprint = member.classifier.footprint()
        cost = Groundwork.read(self.encoded, self.pretrained, trials).total(
            footprint, train_s, latency_ms, len(sides), len(self.sides), self.seeds
        )
        labels = self.problem.segments.labels[rows]
        insights = _insights(member, stored, sequence, labels) if show else {}
        where = machine.describe(footprint.device)
        return Outcome(fold, seed, probabilities, cost, footprint.curve, trials, insights, where)


def trials_of(tuned: Path | None, fold: int) -> list[dict[str, Any]]:
    return read_json(tuned / f"trials-{fold}.json") if tuned else []


def with_best(model: dict[str, Any], trials: list[dict[str, Any]]) -> dict[str, Any]:
    best: dict[str, Any] = next((trial["params"] for trial in trials if trial["chosen"]), {})
    return model | {"estimator": with_values(model["estimator"], best)}


def _insights(
    member: Member, stored: np.ndarray, sequence: np.ndarray, labels: np.ndarray
) -> dict[str, np.ndarray]:
    shown = np.flatnonzero(labels != UNLABELLED)
    shown = shown[:: len(shown) // INSIGHT_ROWS + 1]
    examples = member.examples(stored, sequence).take(shown)
    parts = [member.classifier.insights(batch.inputs()) for batch in examples.batches()]
    arrays = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return arrays | {"labels": labels[shown]} if arrays else {}


def _blended(
    members: list[Path], weights: list[float], rounds: list[tuple[int, int]]
) -> list[Outcome]:
    """An ensemble's outcomes, from its members' stored probabilities. It costs what they cost."""
    runs = [read_json(member / "run.json") for member in members]
    cost = ensemble_cost(runs, len(rounds))
    where = joint_machine([run["machine"] for run in runs])
    outcomes = []
    for fold, seed in rounds:
        opinions = []
        for member in members:
            with np.load(member / "probabilities.npz") as stored:
                opinions.append(stored[f"{fold}-{seed}"])
        outcomes.append(Outcome(fold, seed, blend(opinions, weights), dict(cost), machine=where))
    return outcomes
