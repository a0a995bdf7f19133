"""Stage: search a model's settings, within each fold."""

from pathlib import Path
from typing import Any

from imubench.core.files import write_json
from imubench.stages.artifacts import open_encoded, open_folds, open_segments
from imubench.training.fitting import Problem
from imubench.training.tuning import search


def tune(
    out: Path,
    model: dict[str, Any],
    task: dict[str, Any],
    seeds: list[int],
    filtered: Path,
    segmented: Path,
    folds: Path,
    encoded: Path,
    pretrained: Path | None = None,
) -> None:
    problem = Problem(open_segments(filtered, segmented), **task)
    for fold, sides in enumerate(open_folds(folds)):
        if not (file := out / f"trials-{fold}.json").exists():
            write_json(
                file, search(problem, model, open_encoded(encoded), sides, seeds[0], pretrained)
            )
