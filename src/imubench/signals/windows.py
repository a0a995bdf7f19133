"""Sliding windows."""

from dataclasses import dataclass

import numpy as np

from imubench.core.errors import ImubenchError
from imubench.core.recording import Recording
from imubench.core.segments import Segmenter


@dataclass(frozen=True)
class Windows(Segmenter):
    """Windows of `length` samples every `step`, over the recording or inside each interval.

    `spare` samples must follow a window. WHAR Arena's windows need one.
    """

    length: int
    step: int
    inside_intervals: bool = False
    spare: int = 0

    def __post_init__(self) -> None:
        if self.length < 2 or self.step < 1:
            raise ImubenchError(
                "Windows need a length of 2 samples or more and a step of 1 or more, "
                f"not {self.length} and {self.step}."
            )
        if self.spare < 0:
            raise ImubenchError(f"Windows need a spare of 0 samples or more, not {self.spare}.")

    def cut(self, recording: Recording) -> np.ndarray:
        spans = [(0, recording.samples)]
        if self.inside_intervals and recording.intervals:
            spans = sorted(map(recording.span, recording.intervals))
        needed = self.length + self.spare
        starts = np.concatenate(
            [np.arange(start, stop - needed + 1, self.step) for start, stop in spans]
        )
        return np.column_stack([starts, starts + self.length])
