"""Sliding windows."""

from dataclasses import dataclass

import numpy as np

from imubench.core.errors import ImubenchError
from imubench.core.recording import Recording
from imubench.core.segments import Segmenter


@dataclass(frozen=True)
class Windows(Segmenter):
    """Windows of `length` samples every `step`, over the recording or inside each interval."""

    length: int
    step: int
    inside_intervals: bool = False

    def __post_init__(self) -> None:
        if self.length < 2 or self.step < 1:
            raise ImubenchError(
                "Windows need a length of 2 samples or more and a step of 1 or more, "
                f"not {self.length} and {self.step}."
            )

    def cut(self, recording: Recording) -> np.ndarray:
        spans = [(0, recording.samples)]
        if self.inside_intervals and recording.intervals:
            spans = sorted(map(recording.span, recording.intervals))
        starts = np.concatenate(
            [np.arange(start, stop - self.length + 1, self.step) for start, stop in spans]
        )
        return np.column_stack([starts, starts + self.length])
