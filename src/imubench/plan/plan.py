"""The plan, as the Snakefile and the commands see it."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Self

from imubench.core.errors import ImubenchError
from imubench.core.files import read_json, write_json
from imubench.plan import fingerprints
from imubench.plan.workspace import PACKAGE, STATE, conf_folders


@dataclass(frozen=True)
class Plan:
    """`jobs` by output path; `report` is the last of them. Jobs read the plan from `file`."""

    file: Path
    jobs: dict[str, dict[str, Any]]
    report: str
    tracking: str
    shards: int

    @classmethod
    def read(cls, file: Path) -> Self:
        stored = read_json(file)
        return cls(file, stored["jobs"], stored["report"], stored["tracking"], stored["shards"])

    @classmethod
    def make(cls, overrides: Sequence[str] = ()) -> Self:
        """The plan of the current folder. It is composed again only if some content changed."""
        sources = fingerprints.contents([*conf_folders(), "params.yaml", PACKAGE])
        versions = list(map(fingerprints.version, fingerprints.DISTRIBUTIONS))
        key = fingerprints.digest(
            [sources, versions, list(overrides), bool(find_spec("torchvision"))]
        )
        file = STATE / f"plan-{key[:16]}.json"
        if not _is_current(file):
            from imubench.plan.compose import load_config  # Hydra is slow to import
            from imubench.plan.graph import plan_of

            try:
                plan = plan_of(load_config(overrides))
            except SyntaxError as error:
                raise ImubenchError(
                    f"{error.filename}, line {error.lineno}: {error.msg}."
                ) from error
            plan["watched"] = [path for path in plan["watched"] if path not in sources]
            write_json(file, plan | {"contents": fingerprints.contents(plan["watched"])})
        return cls.read(file)

    @property
    def entries(self) -> list[dict[str, Any]]:
        """The `task`, `protocol`, `model`, `run` and `scores` of each leaderboard row."""
        return self.jobs[self.report]["arguments"]["entries"]

    def outputs(self, *stages: str) -> list[str]:
        return [output for output, job in self.jobs.items() if job["stage"] in stages]


def _is_current(file: Path) -> bool:
    try:
        stored = read_json(file)
    except (ImubenchError, FileNotFoundError):
        return False
    return stored["contents"] == fingerprints.contents(stored["watched"])
