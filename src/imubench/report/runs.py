"""Finished runs, read from the entries that the workflow hands over."""

import logging
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from imubench.core.files import check_version, read_json
from imubench.evaluation.scoring import FORMAT_VERSION

Entry = Mapping[str, Any]
Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Run:
    """One model on one leaderboard. `about` is its run.json and `scores` its scores.json."""

    task: str
    protocol: str
    model: str
    folder: Path
    about: dict[str, Any]
    scores: dict[str, Any]

    @classmethod
    def load(cls, entry: Entry) -> Self:
        folder, path = Path(entry["run"]), Path(entry["scores"])
        path = path / "scores.json" if path.is_dir() else path
        scores = read_json(path)
        check_version(scores.get("format_version"), FORMAT_VERSION, path)
        about = read_json(folder / "run.json")
        return cls(entry["task"], entry["protocol"], entry["model"], folder, about, scores)

    @property
    def config(self) -> dict[str, Any]:
        return self.about["config"]

    @property
    def metrics(self) -> dict[str, Any]:
        return self.scores["metrics"]

    @property
    def macro_f1(self) -> float:
        return self.metrics["macro_f1"]

    @property
    def uses_context(self) -> bool:
        return bool(self.about["uses_context"])

    @property
    def cost(self) -> dict[str, Any]:
        timings = self.about.get("timings", {})
        sizes = {name: self.about.get(name) for name in ("parameters", "size_bytes")}
        return {name: size and round(size) for name, size in sizes.items()} | {
            name: timings.get(name) for name in ("train_s", "train_s_per_fold", "latency_ms")
        }

    def curves(self) -> pd.DataFrame:
        """A row for each fold, seed and epoch; empty for a model that has no epochs."""
        measures = ["train_loss", "validation_loss", "validation_accuracy"]
        table = pd.DataFrame(self.about.get("curves"), columns=["fold", "seed", "epoch", *measures])
        return table.astype(float).replace([np.inf, -np.inf], np.nan)

    def mean_curves(self) -> pd.DataFrame:
        """By epoch, the mean over the folds and seeds that were still training."""
        return self.curves().drop(columns=["fold", "seed"]).groupby("epoch").mean()

    def insight(self, name: str) -> tuple[np.ndarray, np.ndarray] | None:
        """The `attention` or `features` that the model kept, and each row's class id."""
        if not (path := self.folder / "insights.npz").exists():
            return None
        with np.load(path) as arrays:
            return (arrays[name], arrays["labels"]) if name in arrays else None


@dataclass
class Group:
    """The entries of one task and protocol.

    `runs` are best first. `failures` and `strays` map a model to why it has no place among them.
    """

    task: str
    protocol: str
    runs: list[Run] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)
    strays: dict[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return f"{self.task}/{self.protocol}"


def load_groups(entries: Iterable[Entry]) -> list[Group]:
    groups: dict[tuple[str, str], Group] = {}
    for entry in entries:
        key = entry["task"], entry["protocol"]
        group = groups.setdefault(key, Group(*key))
        if entry.get("failure") is None:
            group.runs.append(Run.load(entry))
        else:
            group.failures[entry["model"]] = str(entry["failure"]).strip()
    for group in groups.values():
        _set_strays_aside(group)
        group.runs.sort(key=lambda run: (-run.macro_f1, run.model))
    return list(groups.values())


def _set_strays_aside(group: Group) -> None:
    """Keep the runs with the commonest segments and folds: others cannot be compared with them."""
    splits = Counter(run.about["split"] for run in group.runs)
    for run in list(group.runs):
        if run.about["split"] != splits.most_common(1)[0][0]:
            reason = f"Its segments or folds differ from the others'. Delete {run.folder}."
            logging.getLogger(__name__).warning("%s on %s: %s", run.model, group.name, reason)
            group.strays[run.model] = reason
            group.runs.remove(run)
