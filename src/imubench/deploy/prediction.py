"""What a bundle says about recordings, and the files that hold it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np

from imubench.core.files import atomic
from imubench.core.recording import Interval, Recording, triads
from imubench.deploy.sets import is_walk
from imubench.models.timeline import Event
from imubench.report.markup import write_csv

TIMELINE = ("start_s", "end_s", "label", "confidence", "recording")
SUMMARY = ("recording", "kind", "label", "start_s", "end_s", "duration_s", "events", "repetitions")
SKETCH_POINTS = 3000

Pieces = Sequence[tuple[float, Recording]]  # a recording between its long gaps, with offsets
Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Labelled:
    """One recording's results, in seconds from its start.

    `notes` says what the reader assumed. `sketch` is a few thousand rows of time and the
    three axes of `sensor`, to draw.
    """

    name: str
    events: tuple[Event, ...]
    sets: tuple[Event, ...]
    transitions: tuple[Event, ...]
    walks: tuple[Event, ...]
    warnings: tuple[str, ...]
    sensor: str
    sketch: np.ndarray
    notes: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        name: str,
        pieces: Pieces,
        events: Sequence[Event],
        sets: Sequence[Event],
        transitions: Collection[str],
        warnings: Sequence[str],
    ) -> Self:
        timed = tuple(event for event in events if event.label in transitions)
        walks = tuple(e for e in events if is_walk(e.label) and e.label not in transitions)
        return cls(name, tuple(events), tuple(sets), timed, walks, (*warnings,), *_sketch(pieces))

    @property
    def intervals(self) -> tuple[Interval, ...]:
        """The events as labels, such as a draft for Label Studio."""
        return tuple(Interval(event.start_s, event.end_s, event.label) for event in self.events)

    def summary(self) -> Iterator[Row]:
        durations = defaultdict(list)
        for event in self.events:
            durations[event.label].append(event.duration_s)
        for label, seconds in sorted(durations.items(), key=lambda item: -sum(item[1])):
            total = {"label": label, "duration_s": round(sum(seconds), 3), "events": len(seconds)}
            yield {"recording": self.name, "kind": "total"} | total
        kinds = {"set": self.sets, "transition": self.transitions, "walk": self.walks}
        rows = [_row(self.name, e) | {"kind": kind} for kind in kinds for e in kinds[kind]]
        yield from sorted(rows, key=lambda row: row["start_s"])


@dataclass(frozen=True, eq=False)
class Prediction:
    recordings: tuple[Labelled, ...]

    @property
    def timeline(self) -> list[Row]:
        """The rows of timeline.csv."""
        rows = (_row(r.name, event) for r in self.recordings for event in r.events)
        return [{column: row[column] for column in TIMELINE} for row in rows]

    @property
    def summary(self) -> list[Row]:
        """The rows of summary.csv."""
        rows = (row for recording in self.recordings for row in recording.summary())
        return [{column: row.get(column) for column in SUMMARY} for row in rows]

    @property
    def warnings(self) -> list[str]:
        return [f"{r.name}: {warning}" for r in self.recordings for warning in r.warnings]

    def write(self, folder: str | PathLike[str]) -> None:
        """Write timeline.csv, summary.csv and timeline.png."""
        from imubench.deploy.picture import draw

        with (
            atomic(Path(folder, "timeline.csv")) as timeline,
            atomic(Path(folder, "summary.csv")) as summary,
            atomic(Path(folder, "timeline.png")) as picture,
        ):
            write_csv(timeline, TIMELINE, self.timeline)
            write_csv(summary, SUMMARY, self.summary)
            draw([recording for recording in self.recordings if recording.events], picture)


def _row(recording: str, event: Event) -> Row:
    numbers = ("start_s", "end_s", "duration_s", "confidence")
    facts = {"recording": recording, "label": event.label, "repetitions": event.repetitions}
    return facts | {name: round(getattr(event, name), 3) for name in numbers}


def _sketch(pieces: Pieces) -> tuple[str, np.ndarray]:
    """The first sensor's lowest and highest value in each moment, with NaN at gaps."""
    sensor, rows = next(iter(triads(pieces[0][1].channels).items()), ("signal", [0, 0, 0]))
    step = 2 * sum(piece.samples for _, piece in pieces) // SKETCH_POINTS + 1
    parts = []
    for offset, piece in pieces:
        starts = np.arange(0, piece.samples, step)
        extremes = [
            np.column_stack(
                [
                    extreme.reduceat(piece.signal[row], starts)
                    for extreme in (np.minimum, np.maximum)
                ]
            ).ravel()
            for row in rows
        ]
        time = offset + starts.repeat(2) / piece.rate
        parts += [np.column_stack([time, *extremes]), np.full((1, 4), np.nan)]
    return sensor, np.vstack(parts)
