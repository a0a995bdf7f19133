"""A task's segments and folds as arrays, made by the workflow's own jobs."""

import json
import subprocess
import sys
from contextlib import chdir
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from imubench.core.errors import ImubenchError
from imubench.core.folds import TEST, TRAIN, VALIDATION
from imubench.core.recording import UNLABELLED
from imubench.core.segments import Segments
from imubench.datasets.download import cache_folder
from imubench.plan import sources
from imubench.plan.manifests import remove_damaged
from imubench.plan.plan import Plan
from imubench.plan.schema import Config
from imubench.plan.workspace import failure_of, is_workspace, log_of
from imubench.stages.artifacts import open_folds, open_segments


@dataclass(frozen=True, eq=False)
class Source:
    """Where a task is from. `segments` are all of them, and `sides` is (folds, segments)."""

    root: Path
    plan: Plan
    config: Config
    segments: Segments
    sides: np.ndarray

    @property
    def labelled(self) -> np.ndarray:
        return self.segments.labels != UNLABELLED


class Task:
    """The labelled segments of a task, and the folds of one protocol.

    `y` is (segments,) and indexes `classes`. `groups` is each segment's person or, where people
    are the classes, its recording. `rate` is in Hz.
    """

    def __init__(self, name: str, protocol: str, source: Source) -> None:
        self.name, self.protocol, self._source = name, protocol, source
        self._segments = segments = source.segments.take(source.labelled)
        self.y, self.classes = segments.labels, segments.classes
        self.channels, self.rate = segments.channels, segments.rate
        self.groups = segments.attribute("subject")
        if source.config["task"]["target"] == "person":
            together = segments.attribute("group")
            self.groups = np.where(together == "", segments.attribute("name"), together)

    def __repr__(self) -> str:
        sizes = f"{len(self.y):,} segments, {len(self.classes)} classes, {len(self.splits())} folds"
        return f"<Task {self.name}/{self.protocol}: {sizes}>"

    @cached_property
    def X(self) -> np.ndarray:
        """Float32 in SI units, of shape (segments, channels, time)."""
        return self._segments.windows()

    @cached_property
    def segments(self) -> pd.DataFrame:
        """Each segment's `subject`, `recording`, `start_s` and `end_s`."""
        start, end = self._segments.seconds.T
        subject, recording = map(self._segments.attribute, ("subject", "name"))
        table = {"subject": subject, "recording": recording, "start_s": start, "end_s": end}
        return pd.DataFrame(table).rename_axis("segment")

    def splits(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Each fold's rows to train and to test on. The validation side is part of the first."""
        return [
            (np.flatnonzero(np.isin(fold, (TRAIN, VALIDATION))), np.flatnonzero(fold == TEST))
            for fold in self._source.sides[:, self._source.labelled]
        ]


def load(name: str, protocol: str | None = None, root: Path | None = None) -> Task:
    """Prepare a task in the workspace `root`: by default this folder if it is one, or the cache."""
    root = (root or (Path() if is_workspace() else cache_folder() / "workspace")).resolve()
    root.mkdir(parents=True, exist_ok=True)
    # Only the data of a run is made, and `majority` suits every task.
    choice = {"tasks": [name], "models": ["majority"], "protocols": [protocol] * bool(protocol)}
    for remembered in (sources.locate, sources.read, sources.closure):
        remembered.cache_clear()  # a notebook outlives edits to its plug-ins
    with chdir(root):
        plan = Plan.make([f"{key}={json.dumps(names)}" for key, names in choice.items()])
        jobs = [plan.jobs[run] for run in plan.requested]
        job = min(jobs, key=lambda job: job["about"]["about"]["config"]["protocol"]["leaky"])
        about, inputs = job["about"]["about"], job["inputs"]
        for stage in ("filtered", "segmented", "folds"):
            _make(plan, inputs[stage])
        segments = open_segments(Path(inputs["filtered"]), Path(inputs["segmented"]))
        sides = open_folds(Path(inputs["folds"]))
    return Task(name, about["protocol"], Source(root, plan, about["config"], segments, sides))


def _make(plan: Plan, output: str) -> None:
    """Run a job if its output is missing. A process of its own computes as the workflow's do."""
    if not remove_damaged([output], quick=True):
        return
    for need in plan.jobs[output]["needs"]:
        _make(plan, need)
    failure_of(output).unlink(missing_ok=True)
    command = [sys.executable, "-m", "imubench.stages", "run", str(plan.file), output]
    done = subprocess.run(command, stderr=subprocess.PIPE, text=True)
    if done.returncode and failure_of(output).exists():
        raise ImubenchError(failure_of(output).read_text("utf-8"))
    if done.returncode:
        raise ImubenchError(f"Preparing the task was cut short. See {log_of(output).resolve()}.")
    print(done.stderr, end="", file=sys.stderr)  # notices, such as a dataset's terms
