"""Stage: cut recordings into labelled segments."""

import logging
from pathlib import Path
from typing import Any

from imubench.core.errors import ImubenchError
from imubench.core.recording import UNLABELLED, Dataset
from imubench.core.targets import build
from imubench.signals.labelling import by_person, only, segment, with_idle


def cut(
    out: Path,
    filtered: Path,
    segmentation: dict[str, Any],
    labelling: str,
    idle: bool,
    classes: list[str],
    target: str,
) -> None:
    segments = segment(Dataset.load(filtered), build(segmentation), labelling)
    if idle:
        segments = with_idle(segments)
    if classes:
        segments = only(segments, classes)
    if target == "person":
        segments = by_person(segments)
    labelled = (segments.labels != UNLABELLED).sum()
    if not labelled:
        raise ImubenchError("No segment has a label. Shorten the task's segmentation.length.")
    logging.getLogger(__name__).info(
        f"{len(segments):,} segments, {labelled:,} labelled, in {len(segments.classes)} classes"
    )
    segments.save(out)
