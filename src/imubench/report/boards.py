"""Leaderboards: runs on the same segments and folds, each tested against the best."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from imubench.evaluation.statistics import Paired, corrected, paired_test
from imubench.report.runs import Group, Row, Run

BASELINE = "majority"
COLUMNS = [
    "task",
    "protocol",
    "model",
    "macro_f1",
    "macro_f1_low",
    "macro_f1_high",
    "macro_f1_fold_mean",
    "accuracy",
    "uses_context",
    "segments",
    "parameters",
    "run_dir",
    "status",
    "rank",
    "leaky",
    "tied_with_best",
    "tied_with_best_single_window",
    "difference",
    "p_holm",
    "effect_size",
    "unit",
    "units",
    "balanced_accuracy",
    "majority_accuracy",
    "worst_person",
    "worst_person_f1",
    "roc_auc_macro",
    "roc_auc_micro",
    "calibration_error",
    "seeds",
    "macro_f1_seed_sd",
    "train_s",
    "train_s_per_fold",
    "latency_ms",
    "size_bytes",
    "getup_activity_accuracy",
    "getup_transition_accuracy",
    "getup_activity_error",
    "getup_transition_error",
    "getup_overall_error",
    "failure",
]


def compare(first: Run, second: Run) -> Paired:
    ours, theirs = first.scores["units"], second.scores["units"]
    return paired_test(np.array(list(ours.values())), np.array([theirs[unit] for unit in ours]))


def against_first(runs: Sequence[Run]) -> dict[str, Paired]:
    """By model, the corrected test of the first run against each of the others."""
    tests = corrected([compare(runs[0], rival) for rival in runs[1:]])
    return {rival.model: test for rival, test in zip(runs[1:], tests, strict=True)}


def tied_with_first(runs: Sequence[Run]) -> list[Run]:
    """The first run, and those that it is not shown to beat."""
    tests = against_first(runs)
    return [run for run in runs if run.model not in tests or not tests[run.model].first_is_better]


class Board:
    """A leaderboard. `runs` are best first, and there are none if every model failed."""

    def __init__(self, group: Group) -> None:
        self.task, self.protocol, self.name = group.task, group.protocol, group.name
        self.runs, self.failures = group.runs, group.failures
        self.by_model = {run.model: run for run in self.runs}
        self.single_window = [run for run in self.runs if not run.uses_context]
        self.with_context = [run for run in self.runs if run.uses_context]
        config = self.runs[0].config if self.runs else {}
        self.task_config = config.get("task", {})
        self.protocol_config = config.get("protocol", {})
        self.leaky = bool(self.protocol_config.get("leaky"))
        self.caveat = self.task_config.get("caveat") if self.with_context else None

    @property
    def unseen_people(self) -> bool:
        folds = self.runs[0].about["folds"]
        return not any(set(fold["test"]) & {*fold["train"], *fold["validation"]} for fold in folds)

    @property
    def tested_on(self) -> str:
        if self.leaky:
            return "a leaky split"
        return "unseen people" if self.unseen_people else "held-out data of known people"

    @property
    def units(self) -> str:
        """What the tests and intervals rest on, such as "30 people"."""
        scores = self.runs[0].scores
        return f"{len(scores['units'])} {scores['unit']}"

    @property
    def contenders(self) -> dict[int, Run]:
        """Runs by rank for a chart: without the baseline, which would squeeze the others."""
        ranked = dict(enumerate(self.runs, 1))
        return {rank: run for rank, run in ranked.items() if run.model != BASELINE} or ranked

    @cached_property
    def rows(self) -> list[Row]:
        """The rows of leaderboard.csv."""
        tests = against_first(self.runs)
        tied_single = tied_with_first(self.single_window)
        rows = []
        for rank, run in enumerate(self.runs, 1):
            row = _describe(run) | {"rank": rank, "leaky": self.leaky, "tied_with_best": True}
            if not run.uses_context:
                row["tied_with_best_single_window"] = run in tied_single
            if test := tests.get(run.model):
                row["tied_with_best"] = not test.first_is_better
                row |= {"difference": test.difference, "effect_size": test.effect_size}
                row["p_holm"] = test.p
            rows.append(row)
        for model, failure in self.failures.items():
            rows.append({"model": model, "status": "failed", "failure": failure})
        blank = dict.fromkeys(COLUMNS) | {"task": self.task, "protocol": self.protocol}
        return [blank | row for row in rows]


def _describe(run: Run) -> Row:
    scores = run.scores
    return {
        **run.metrics,
        **run.cost,
        **{name: scores[name] for name in ("segments", "seeds", "unit")},
        "model": run.model,
        "status": "ok",
        "uses_context": run.uses_context,
        "run_dir": run.folder.as_posix(),
        "units": len(scores["units"]),
        "majority_accuracy": max(scores["per_class"]["support"]) / scores["segments"],
        "worst_person": min(scores["people"], key=scores["people"].get),
    }


def main_boards(boards: Sequence[Board]) -> list[Board]:
    """For each task the strictest leaderboard that has a run, and of those the fullest."""
    by_task: dict[str, list[Board]] = {}
    for board in boards:
        if board.runs:
            by_task.setdefault(board.task, []).append(board)
    return [min(choices, key=strictest_first) for choices in by_task.values()]


def strictest_first(board: Board) -> tuple[bool, bool, int]:
    return board.leaky, not board.unseen_people, -len(board.runs)


def headline_board(boards: Sequence[Board]) -> Board | None:
    """The one leaderboard that the README shows."""
    return min(main_boards(boards), key=strictest_first, default=None)
