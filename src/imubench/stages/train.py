"""Stage: one model on one leaderboard, fold by fold."""

import logging
import shutil
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from imubench.core import machine
from imubench.core.errors import ImubenchError
from imubench.core.files import read_json
from imubench.core.recording import UNLABELLED
from imubench.core.targets import build, with_values
from imubench.evaluation.tested import Stretch, write_tested
from imubench.models.base import Footprint
from imubench.models.opinions import Moments, blend, decide
from imubench.models.pipeline import Member
from imubench.stages.artifacts import open_encoded, open_folds, open_segments
from imubench.training.costs import Groundwork, ensemble_cost
from imubench.training.fitting import Problem, fit_decoder, fit_member, fit_moments
from imubench.training.held_out import HeldOut, to_array
from imubench.training.runs import Outcome, joint_machine, write_run

log = logging.getLogger(__name__)

INSIGHT_ROWS = 1000
MOMENTS_FILE = "moments.npz"

Result = TypeVar("Result")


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
    tests = [HeldOut(problem, fold) for fold in sides]
    if members:
        outcomes = _blended(members, model["weights"], rounds, tests)
    else:
        learner = Learner(problem, model, tests, len(seeds), **inputs)
        share = rounds[shard[0] :: shard[1]] if shard else rounds
        outcomes = [
            learner.resume(out / "folds", fold, seed, fold == 0 and seed == seeds[0])
            for fold, seed in share
        ]
    if shard:
        return
    outcomes, decided = _decode(out, model, outcomes, tests)
    write_run(out, about, problem.segments, sides, outcomes, decided)
    shutil.rmtree(out / "folds", ignore_errors=True)


class Attempt(NamedTuple):
    """A model's training on one fold, and its undecoded probabilities of the test side."""

    footprint: Footprint
    probabilities: np.ndarray
    train_s: float
    predict_s: float
    insights: dict[str, np.ndarray]


@dataclass(frozen=True, eq=False)
class Learner:
    """Trains and tests one fold at a time. A model that labels moments has nothing `encoded`."""

    problem: Problem
    model: dict[str, Any]
    tests: list[HeldOut]
    seeds: int
    encoded: Path | None = None
    pretrained: Path | None = None
    tuned: Path | None = None

    def resume(self, folder: Path, fold: int, seed: int, show: bool) -> Outcome:
        file = folder / f"{fold}-{seed}.npz"
        if kept := Outcome.load(file):
            log.debug(f"fold {fold + 1}, seed {seed}: kept from an earlier attempt")
            return kept
        outcome, seconds = _timed(self._learn, fold, seed, show)
        outcome.save(file)
        log.log(
            logging.INFO if seconds > 2 else logging.DEBUG,
            f"fold {fold + 1} of {len(self.tests)}, seed {seed}: done in {seconds:.1f} s",
        )
        return outcome

    def _learn(self, fold: int, seed: int, show: bool) -> Outcome:
        test, trials = self.tests[fold], trials_of(self.tuned, fold)
        model = with_best(self.model, trials)
        build(model["estimator"])  # so that the time of its imports is not counted
        if self.encoded:
            attempt = self._on_segments(open_encoded(self.encoded), model, test, seed, show)
            groundwork = Groundwork.read(self.encoded, self.pretrained, trials)
        else:
            attempt, groundwork = self._on_moments(model, test, seed), Groundwork(0.0, 0, 0.0, 0.0)
        footprint, probabilities, train_s, predict_s, insights = attempt
        if not np.isfinite(probabilities).all():
            raise ImubenchError("The model diverged: it predicts NaN. Lower its learning rate.")
        latency_ms = 1000 * predict_s / len(test.rows)
        cost = groundwork.total(
            footprint, train_s, latency_ms, len(test.sides), len(self.tests), self.seeds
        )
        where = machine.describe(footprint.device)
        return Outcome(fold, seed, probabilities, cost, footprint.curve, trials, insights, where)

    def _on_segments(
        self, stored: np.ndarray, model: dict[str, Any], test: HeldOut, seed: int, show: bool
    ) -> Attempt:
        member, train_s = _timed(
            fit_member, self.problem, model, stored, test.sides, seed, self.pretrained
        )
        stored, labels = stored[test.rows], self.problem.segments.labels[test.rows]
        member.predict(stored[:1], test.sequence[:1])  # so that loading kernels is not counted
        probabilities, predict_s = _timed(member.predict, stored, test.sequence)
        insights = _insights(member, stored, test.sequence, labels) if show else {}
        return Attempt(member.classifier.footprint(), probabilities, train_s, predict_s, insights)

    def _on_moments(self, model: dict[str, Any], test: HeldOut, seed: int) -> Attempt:
        member, train_s = _timed(fit_moments, self.problem, model, test.sides, seed)
        moments, predict_s = _timed(member.opinion, test.stretches)
        return Attempt(member.classifier.footprint(), to_array(moments), train_s, predict_s, {})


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
    members: list[Path], weights: list[float], rounds: list[tuple[int, int]], tests: list[HeldOut]
) -> list[Outcome]:
    """An ensemble's outcomes, from its members' stored probabilities. It costs what they cost."""
    runs = [read_json(member / "run.json") for member in members]
    cost = ensemble_cost(runs, len(rounds))
    where = joint_machine([run["machine"] for run in runs])
    outcomes = []
    for fold, seed in rounds:
        test, opinions = tests[fold], []
        for member in members:
            finest = MOMENTS_FILE if (member / MOMENTS_FILE).exists() else "probabilities.npz"
            with np.load(member / finest) as stored:
                opinions.append(test.opinion(stored[f"{fold}-{seed}"]))
        mean = to_array(blend(opinions, weights, test.problem.labelling))
        outcomes.append(Outcome(fold, seed, mean, dict(cost), machine=where))
    return outcomes


def _decode(
    out: Path, model: dict[str, Any], outcomes: list[Outcome], tests: list[HeldOut]
) -> tuple[list[Outcome], list[tuple[np.ndarray, np.ndarray]]]:
    """The outcomes by segment, and their decided probabilities and labels.

    What is finer than segments goes into `out`: the timelines, and the probabilities of moments.
    """
    by_segment, decided = [], []
    tested: list[Stretch] = []
    moments: dict[str, Any] = {}
    for outcome in outcomes:
        fold, seed, test = outcome.fold, outcome.seed, tests[outcome.fold]
        problem, opinion = test.problem, test.opinion(outcome.probabilities)
        decoder = fit_decoder(problem, model, test.sides, isinstance(opinion, Moments))
        if problem.continuous or problem.transitions:
            tested += test.timelines(opinion, decoder, fold, seed)
        decision, seconds = _timed(decide, opinion, test.sequence, decoder, problem.labelling)
        outcome.cost["latency_ms"] += 1000 * seconds / len(test.rows)
        if isinstance(opinion, Moments):
            moments[f"{fold}-{seed}"] = outcome.probabilities
            outcome = replace(outcome, probabilities=opinion.by_segment(None, problem.labelling)[0])
        by_segment.append(outcome)
        decided.append(decision)
    if tested:
        write_tested(out, tested)
    if moments:
        np.savez(out / MOMENTS_FILE, **moments)
    return by_segment, decided


def _timed(work: Callable[..., Result], *arguments: Any) -> tuple[Result, float]:
    """Its result, and the seconds of CPU that it took."""
    started = time.process_time()
    return work(*arguments), time.process_time() - started
