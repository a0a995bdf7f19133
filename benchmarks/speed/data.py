"""The input of every comparison: labelled HAPT windows, which come with the installation."""

from functools import cache
from pathlib import Path

import numpy as np
import yaml

from imubench.core.recording import Dataset
from imubench.core.segments import Segments
from imubench.datasets.hapt import load
from imubench.datasets.packaged import packaged_file
from imubench.signals.windows import Windows

ROOT = Path(__file__).parents[2]


@cache
def _dataset() -> Dataset:
    config = yaml.safe_load((ROOT / "conf/dataset/hapt.yaml").read_text("utf-8"))
    return load(packaged_file(**config["source"]["packaged"]))


def hapt(count: int | None = None, length: int = 128) -> Segments:
    """Half-overlapping windows inside the labelled intervals: all, or `count` spread evenly."""
    dataset, windows = _dataset(), Windows(length, length // 2, inside_intervals=True)
    rows = []
    for source, recording in enumerate(dataset.recordings):
        labels = np.empty(recording.samples, int)
        for interval in recording.intervals:
            labels[slice(*recording.span(interval))] = dataset.classes.index(interval.label)
        rows += [(source, start, stop, labels[start]) for start, stop in windows.cut(recording)]
    table = np.array(rows)[np.linspace(0, len(rows) - 1, count or len(rows)).astype(int)]
    sources, bounds, labels = table[:, 0], table[:, 1:3], table[:, 3]
    return Segments(dataset.recordings, sources, bounds, length, labels, dataset.classes)
