"""A bundle: all that turns a new recording into a timeline."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from imubench.core.errors import ImubenchError
from imubench.core.portable import Portable
from imubench.core.recording import UNLABELLED, Recording
from imubench.core.segments import Segmenter, Segments
from imubench.deploy import storage
from imubench.deploy.card import Card
from imubench.deploy.familiarity import Familiarity
from imubench.deploy.inference import classify
from imubench.deploy.prediction import Labelled, Pieces, Prediction
from imubench.deploy.sets import find_sets
from imubench.models.pipeline import Pipeline, by_sequence
from imubench.models.timeline import Event, timeline
from imubench.readers import limits
from imubench.readers.options import ReadOptions
from imubench.signals.filters import Filter

if TYPE_CHECKING:
    from imubench.readers.capture import Capture

log = logging.getLogger(__name__)

SLOWEST = 0.75  # of the model's rate, below which a recording lacks detail that the model knows


@dataclass(frozen=True, eq=False)
class Bundle(Portable):
    """`transitions` are the classes to time, and `exercises` those whose repetitions to count."""

    card: Card
    channels: tuple[str, ...]
    classes: tuple[str, ...]
    filter: Filter
    segmenter: Segmenter
    pipeline: Pipeline
    familiarity: Familiarity
    labelling: str = "majority"
    transitions: tuple[str, ...] = ()
    exercises: tuple[str, ...] = ()

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        if not isinstance(bundle := storage.load(Path(path)), cls):
            raise ImubenchError(f"{path} is not a whole bundle. Make one with imubench export.")
        return bundle

    def predict(
        self, *paths: str | PathLike[str], options: ReadOptions | None = None
    ) -> Prediction:
        """Label sensor exports: files, folders or archives, in any rate and units."""
        from imubench.readers.capture import read_captures  # arrays need no PyArrow

        return self.predict_captures(read_captures([*map(Path, paths)], options or ReadOptions()))

    def predict_captures(self, captures: Sequence["Capture"]) -> Prediction:
        """Label what `read_captures` has read."""
        for capture in captures:
            self._check_channels(capture.name, capture.channels)
        return _prediction(
            [replace(self._label(c.name, c.recordings()), notes=c.notes) for c in captures]
        )

    def predict_array(
        self, samples: ArrayLike, rate: float, channels: Sequence[str] | None = None
    ) -> Prediction:
        """Label even samples of shape (samples, channels), in m/s² and rad/s, at `rate` Hz.

        `channels` names the columns, unless they are the bundle's `channels` in that order.
        """
        names = self.channels if channels is None else tuple(channels)
        self._check_channels("The array", names)
        recording = _as_recording(samples, rate, names)
        made = recording.duration_s * (self.filter.rate or rate)
        limits.check("The array", "the number of samples after resampling", made, limits.SAMPLES)
        return _prediction([self._label(recording.name, [(0.0, recording)])])

    def _label(self, name: str, pieces: Pieces) -> Labelled:
        offsets, segments = self._segments(pieces)
        warnings = list(self._doubts(pieces, segments))
        events: list[Event] = []
        sets: list[Event] = []
        for offset, recording, found in zip(
            offsets, segments.recordings, self._timelines(segments), strict=True
        ):
            events += [event.shifted(offset) for event in found]
            sets += [event.shifted(offset) for event in find_sets(found, recording, self.exercises)]
        return Labelled.of(name, pieces, events, sets, self.transitions, warnings)

    def _timelines(self, segments: Segments) -> Iterator[list[Event]]:
        if len(segments):
            probabilities, labels = classify(self.pipeline, segments)
            for rows in by_sequence(np.arange(len(segments)), segments.source):
                decided = probabilities[rows], labels[rows]
                yield timeline(segments.take(rows), *decided, self.transitions, self.labelling)

    def _doubts(self, pieces: Pieces, segments: Segments) -> Iterator[str]:
        if not len(segments):
            yield f"no segment fits. The model sees {self.card.segmentation}."
            return
        if (rate := pieces[0][1].rate) < SLOWEST * segments.rate:
            yield (
                f"its {rate:.3g} Hz is below the model's {segments.rate:g} Hz, so quick movements "
                "may be mislabelled. Record at a higher rate."
            )
        if left_out := len(pieces) - len(segments.recordings):
            yield (
                f"no segment fits {left_out} of its {len(pieces)} pieces between gaps. "
                "--max-gap fills longer gaps."
            )
        yield from self.familiarity.doubts(segments)

    def _segments(self, pieces: Pieces) -> tuple[list[float], Segments]:
        """The filtered pieces that hold a segment: their offsets, and their segments."""
        offsets, recordings, bounds = [], [], []
        for offset, piece in pieces:
            if self.filter.accepts(piece):
                own = piece if piece.channels == self.channels else piece.select(self.channels)
                filtered = self.filter.apply(replace(own, intervals=()))
                if len(found := self.segmenter.cut(filtered)):
                    offsets.append(offset)
                    recordings.append(filtered)
                    bounds.append(found)
        source = np.repeat(np.arange(len(bounds)), list(map(len, bounds)))
        return offsets, Segments(
            tuple(recordings),
            source,
            np.concatenate([np.empty((0, 2), np.int64), *bounds]),
            self.segmenter.length,
            np.full(len(source), UNLABELLED),
            self.classes,
        )

    def _check_channels(self, name: str, channels: tuple[str, ...]) -> None:
        if missing := [channel for channel in self.channels if channel not in channels]:
            raise ImubenchError(
                f"{name} lacks {', '.join(missing)}, which the model needs; it has "
                f"{', '.join(channels)}. Give the missing sensor's file too, or train a model "
                "without it (the task's channels)."
            )


def _prediction(recordings: list[Labelled]) -> Prediction:
    if not any(recording.events for recording in recordings):
        first = recordings[0]
        raise ImubenchError(f"{first.name}: {first.warnings[-1]} Give a longer recording.")
    prediction = Prediction(tuple(recordings))
    for warning in prediction.warnings:
        log.warning(warning)
    return prediction


def _as_recording(samples: ArrayLike, rate: float, channels: tuple[str, ...]) -> Recording:
    low, high = limits.RATES_HZ
    if not low <= rate <= high:
        raise ImubenchError(f"The rate must be from {low} to {high:,} Hz, not {rate:g}.")
    try:
        values = np.asarray(samples, np.float32)
    except (TypeError, ValueError) as error:
        raise ImubenchError(f"The array must hold numbers only ({error}).") from error
    if values.ndim != 2 or values.shape[1] != len(channels) or not len(values):
        raise ImubenchError(
            f"The array has the shape {values.shape}. Give a row for each sample and a column "
            f"for each of {', '.join(channels)}."
        )
    if not np.isfinite(values).all():
        raise ImubenchError("The array holds NaN or infinity. Fill its gaps, or split it at them.")
    return Recording("array", "", float(rate), channels, np.ascontiguousarray(values.T))
