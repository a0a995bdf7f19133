"""Stage: encode every segment, once for all folds and models."""

import time
from pathlib import Path
from typing import Any

import numpy as np

from imubench.core.errors import ImubenchError
from imubench.core.files import write_json
from imubench.core.targets import build
from imubench.stages.artifacts import open_segments


def encode(out: Path, filtered: Path, segmented: Path, encoding: dict[str, Any]) -> None:
    segments, encoder = open_segments(filtered, segmented), build(encoding)
    encoder.encode(segments.take(slice(1)))  # so that one-off set-up is not counted
    started = time.process_time()
    stored = np.ascontiguousarray(encoder.encode(segments), np.float32)
    seconds = time.process_time() - started
    if len(stored) != len(segments) or not np.isfinite(stored).all():
        raise ImubenchError(f"{encoding['_target_']} must give one finite row for each segment.")
    np.save(out / "encoded.npy", stored)
    cost = {
        "latency_ms": 1000 * seconds / len(segments),
        "frozen_parameters": encoder.frozen_parameters(),
    }
    write_json(out / "cost.json", cost)
