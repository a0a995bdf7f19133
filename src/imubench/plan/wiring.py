"""What the Snakefile's rules ask of the plan."""

import fcntl
import json
import os
import shlex
import sys
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import IO, Any

from imubench.core.errors import ImubenchError
from imubench.plan import fingerprints
from imubench.plan.plan import Plan
from imubench.plan.workspace import LOGS, PARTIAL, RESULTS, STAMPS, STATE

# `imubench run` hands its overrides on in this, and prints the summary itself.
OVERRIDES_VARIABLE = "IMUBENCH_OVERRIDES"
# glibc otherwise hands each large tensor back to the system, which costs networks a fifth.
ALLOCATOR = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**28)}


def summary() -> str:
    text = (RESULTS / "summary.txt").read_text("utf-8").rstrip()
    hint = "Next: open results/report.html, read results/leaderboard.csv, or run `mlflow ui`."
    return f"\n{text}\n\n{hint}"


def overrides_of(config: Mapping[str, Any], prefix: str = "") -> list[str]:
    """Snakemake's `--config` as overrides. `set` holds dotted ones, which it refuses as keys."""
    overrides = []
    for key, value in config.items():
        if key == "set" and not prefix:
            overrides += shlex.split(value) if isinstance(value, str) else value
        elif isinstance(value, Mapping):
            overrides += overrides_of(value, f"{prefix}{key}.")
        else:
            overrides.append(f"{prefix}{key}={_text(value)}")
    return overrides


def _text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_text, value))}]"
    return value if isinstance(value, str) else json.dumps(value)


@cache
def lock_workspace() -> IO[str]:
    """Hold the workspace until this process ends. Unlike Snakemake's lock, a kill frees it."""
    STATE.mkdir(parents=True, exist_ok=True)
    lock = (STATE / "lock").open("w")
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise ImubenchError(
            "Another build is running in this folder. Wait for it to end, or stop it."
        ) from None
    return lock


class Wiring:
    """Targets, inputs and commands for the rules."""

    def __init__(self, config: Mapping[str, Any], exclusive: bool) -> None:
        try:
            if exclusive:
                lock_workspace()
            handed_on = json.loads(os.environ.get(OVERRIDES_VARIABLE, "[]"))
            self.plan = Plan.make([*handed_on, *overrides_of(config)])
        except (ImubenchError, OSError) as error:
            print(f"Error: {error}", file=sys.stderr, flush=True)
            os._exit(2)  # Snakemake would wrap any exception in a traceback
        self.published = str(STAMPS / f"published-{Path(self.plan.report).name}")
        self.tracked = self._tracking_stamp()

    def command(self, action: str) -> str:
        """A shell command for a rule; Snakemake formats it once more."""
        words = shlex.join([sys.executable, "-m", "imubench.stages", action, str(self.plan.file)])
        return words.replace("{", "{{").replace("}", "}}")

    def needs(self, folder: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: self._needs(f"results/{folder}/{wildcards.name}")

    def shards(self, wildcards: Any) -> list[str]:
        """The jobs that train a run's folds apart, if the plan asks for that."""
        output = f"results/runs/{wildcards.name}"
        shared = self.plan.shards > 1 and "members" not in self.plan.jobs[output]["inputs"]
        count = self.plan.shards * (shared and not Path(output).exists())
        return [f"{PARTIAL}/shards/{wildcards.name}/{shard}-of-{count}" for shard in range(count)]

    def start(self) -> None:
        os.environ.update(ALLOCATOR)
        for failure in LOGS.rglob("*.failed"):
            failure.unlink()

    def finish(self) -> None:
        if Path(self.published).exists() and OVERRIDES_VARIABLE not in os.environ:
            print(summary())

    def _needs(self, output: str) -> list[str]:
        needs = self.plan.jobs[output]["needs"]
        if Path(output).exists():  # an input that is rebuilt for another job must not redo this one
            return [path for path in needs if Path(path).exists()]
        return needs

    def _tracking_stamp(self) -> str:
        store = os.environ.get("MLFLOW_TRACKING_URI")
        stamp = STAMPS / f"mlflow-{fingerprints.digest([self.plan.tracking, store])[:8]}"
        if not store and not Path("mlflow.db").exists():
            stamp.unlink(missing_ok=True)
        return str(stamp)
