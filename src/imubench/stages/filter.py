"""Stage: choose channels, resample and low-pass."""

import logging
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import Any

from imubench.core.errors import ImubenchError
from imubench.core.recording import Dataset
from imubench.core.targets import build

log = logging.getLogger(__name__)


def filter_recordings(
    out: Path, recordings: Path, channels: list[str], filter: dict[str, Any]
) -> None:
    dataset = Dataset.load(recordings)
    rate = filter.get("rate") or median(recording.rate for recording in dataset.recordings)
    lowpass = build(filter | {"rate": rate}).below_nyquist(rate)
    kept = []
    for recording in dataset.recordings:
        if lowpass.accepts(recording):
            kept.append(lowpass.apply(recording.select(tuple(channels))))
        else:
            log.warning(
                f"Skipped {recording.name}: its {recording.samples} samples are too few to filter."
            )
    if not kept:
        raise ImubenchError(
            "Every recording is too short to filter. Lower the task's filter.order."
        )
    replace(dataset, recordings=tuple(kept)).save(out)
