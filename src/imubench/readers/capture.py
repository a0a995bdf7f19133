"""The reader's entry point: files, folders and archives in, captures in SI units out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from imubench.core.errors import ImubenchError
from imubench.core.recording import Interval, Recording
from imubench.readers import limits
from imubench.readers.files.sources import Source
from imubench.readers.gathering import gather
from imubench.readers.options import ReadOptions
from imubench.readers.sensors import pairing, units
from imubench.readers.sensors.columns import AXES
from imubench.readers.sensors.streams import Part, Stream
from imubench.readers.time import resampling
from imubench.readers.time.clock_columns import Clock

__all__ = ["Capture", "ReadOptions", "read_capture", "read_captures"]

_SHORTEST_INTERVAL_S = 1e-6


@dataclass(frozen=True, eq=False)
class Capture:
    """What one person's sensors recorded in one go, with the recorder's own stamps.

    Times are seconds from the first moment at which every sensor has a sample. `notes` says
    what was assumed and repaired. `subject` and `intervals` come from columns, if there are any.
    """

    name: str
    sources: tuple[Source, ...]
    streams: tuple[Stream, ...]
    clocks: tuple[Clock, ...]
    notes: tuple[str, ...]
    rows: int
    subject: str = ""
    intervals: tuple[Interval, ...] = ()

    @property
    def channels(self) -> tuple[str, ...]:
        return tuple(axis for stream in self.streams for axis in AXES[str(stream.sensor)])

    @property
    def rate(self) -> float:
        """The measured rate of the fastest sensor."""
        return max(stream.rate for stream in self.streams)

    @property
    def duration_s(self) -> float:
        return float(min(stream.time[-1] for stream in self.streams))

    def samples(self, rate: float | None = None) -> tuple[np.ndarray, np.ndarray]:
        """Times and values (channels, times): at `rate`, or else at the fastest sensor's stamps."""
        if rate is not None:
            pieces = self.recordings(rate)
            times = [offset + np.arange(piece.samples) / rate for offset, piece in pieces]
            return np.concatenate(times), np.hstack([piece.signal for _, piece in pieces])
        time = max(self.streams, key=lambda stream: round(np.log(stream.rate) * 10)).time
        if any(stream.time is not time for stream in self.streams):
            edges = np.ravel(resampling.common_runs(self.streams) + np.array([-1e-6, 1e-6]))
            time = time[np.searchsorted(edges, time) % 2 == 1]
        return time, resampling.at(self.streams, time)

    def recordings(self, rate: float | None = None) -> list[tuple[float, Recording]]:
        """Evenly sampled pieces between long gaps, each with its offset from the start."""
        rate = self.rate if rate is None else rate
        if not limits.RATES_HZ[0] <= rate <= limits.RATES_HZ[1]:
            low, high = limits.RATES_HZ
            raise ImubenchError(f"The rate must be from {low} to {high:,} Hz, not {rate:g}.")
        runs = resampling.common_runs([_once_reporting(stream) for stream in self.streams])
        if not runs:
            raise ImubenchError(f"{self.name}: its sensors never record at the same time.")
        span = sum(end - start for start, end in runs)
        recorded = max(len(stream.time) for stream in self.streams)
        most = min(limits.SAMPLES, max(10**6, limits.FILLED_RATIO * recorded))
        what = f"the number of samples that {span:,.0f} s take at {max(rate, self.rate):g} Hz"
        limits.check(self.name, what, span * max(rate, self.rate), most)
        pieces = []
        for number, (start, end) in enumerate(runs, 1):
            signal = resampling.evenly(self.streams, start, end, self.rate, rate)
            name = self.name if len(runs) == 1 else f"{self.name}#{number}"
            intervals = _within(self.intervals, start, signal.shape[1] / rate)
            pieces.append(
                (start, Recording(name, self.subject, rate, self.channels, signal, intervals))
            )
        return pieces


def read_captures(paths: Sequence[Path], options: ReadOptions = ReadOptions()) -> list[Capture]:  # noqa: B008
    """Read files, folders and archives. Separate files of one recording's sensors pair up."""

    def stop(error: ImubenchError) -> None:
        raise error

    parts, passed = gather([Path(path) for path in paths], options, stop)
    groups = [group for group in pairing.pair(parts) if has_movement(group)]
    if not groups:
        raise ImubenchError(
            f"Found no accelerometer or gyroscope recording in {', '.join(map(str, paths))}. "
            "CSV, TSV, Excel and Parquet files are read, also zipped."
        )
    captures = with_unique_names([assemble(group, options) for group in groups])
    if passed:
        note = f"Passed over, as holding no movement: {listed(passed)}."
        captures[-1] = replace(captures[-1], notes=(*captures[-1].notes, note))
    return captures


def read_capture(paths: Sequence[Path], options: ReadOptions = ReadOptions()) -> Capture:  # noqa: B008
    """Read paths that must hold a single capture."""
    captures = read_captures(paths, options)
    if len(captures) > 1:
        raise ImubenchError(
            f"These are {len(captures)} recordings ({listed([c.name for c in captures])}). "
            "Give one at a time: one file, or its accelerometer and gyroscope files."
        )
    return captures[0]


def has_movement(group: list[Part]) -> bool:
    return any(stream.sensor != "gravity" for part in group for stream in part.streams)


def listed(names: Sequence[str], most: int = 6) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def with_unique_names(captures: list[Capture]) -> list[Capture]:
    """Namesakes are named by their paths instead."""
    names = [capture.name for capture in captures]
    return [
        replace(c, name=":".join(filter(None, [_distinct(c, captures), c.subject])))
        if names.count(c.name) > 1
        else c
        for c in captures
    ]


def _distinct(capture: Capture, captures: list[Capture]) -> str:
    source = capture.sources[0]
    clash = any(c.sources[0].name == source.name and c.sources[0] is not source for c in captures)
    return source.where if clash else source.name


def assemble(group: list[Part], options: ReadOptions) -> Capture:
    """Convert the parts' streams in place, and put them on one time axis."""
    group = sorted(group, key=lambda part: part.streams[0].sensor in ("gyro", "gravity"))
    notes = [
        f"{part.source.name}: {note}" if len(group) > 1 else note
        for part in group
        for note in part.notes
    ]
    shifts = [0.0]
    for part in group[1:]:
        shift, note = pairing.offset(group[0], part)
        shifts.append(shift)
        notes.append(note)
    sensors = _in_si_units(group, options, notes)
    shift_of = {s: shift for part, shift in zip(group, shifts, strict=True) for s in part.streams}
    used = [stream for sensor, stream in sensors.items() if sensor in AXES]
    start = max(float(stream.time[0] + shift_of[stream]) for stream in used)
    moved: list[tuple[np.ndarray, float, np.ndarray]] = []
    for stream in sensors.values():
        shift = shift_of[stream] - start
        time = next((new for old, by, new in moved if old is stream.time and by == shift), None)
        moved.append((stream.time, shift, stream.time + shift if time is None else time))
        stream.time, stream.runs = moved[-1][2], stream.runs + shift
    if "acc" not in sensors and {"lin_acc", "gravity"} <= set(sensors):
        linear = sensors["lin_acc"]
        total = linear.values + resampling.at([sensors["gravity"]], linear.time)
        sensors["acc"] = replace(linear, sensor="acc", values=total)
        notes.append("acc: the sum of lin_acc and the recorded gravity.")
    streams = tuple(sensors[sensor] for sensor in AXES if sensor in sensors)
    if not resampling.common_runs(streams):
        raise ImubenchError(
            f"{group[0].source.where}: the sensors never record at the same time. "
            "Choose one sensor and its time with --columns."
        )
    if "acc" in sensors and (waited := _placeholders(sensors["acc"])):
        notes.append(f"Rows of zeros before acc first reports, left out when resampling: {waited}.")
    labelled = next((i for i, part in enumerate(group) if part.intervals), 0)
    return Capture(
        name=_name(group),
        sources=tuple(part.source for part in group),
        streams=streams,
        clocks=tuple(replace(c, zero=c.zero + start) for c in group[0].streams[0].clocks),
        notes=tuple(notes),
        rows=group[0].rows,
        subject=group[0].subject,
        intervals=_within(group[labelled].intervals, start - shifts[labelled], np.inf),
    )


def _in_si_units(group: list[Part], options: ReadOptions, notes: list[str]) -> dict[str, Stream]:
    sensors: dict[str, Stream] = {}
    found = [(stream, part.source.where) for part in group for stream in part.streams]
    for stream, where in sorted(found, key=lambda entry: entry[0].sensor == "gyro"):
        if stream.in_si_units:
            pass  # by an attempt that then stopped at another stream
        elif stream.sensor == "gyro":
            units.settle_rotation(
                stream, sensors.get("acc", sensors.get("lin_acc")), options, where
            )
        else:
            units.settle_acceleration(stream, options, where)
        if sensors.setdefault(str(stream.sensor), stream) is not stream:
            notes.append(f"'{stream.columns[0]}' is a second {stream.sensor}: left out.")
        elif stream.sensor in AXES:
            notes.append(_describe(stream))
    if options.flip_acc:
        notes.append("Acceleration turned to the opposite sign (--flip-acc).")
    return sensors


def _describe(stream: Stream) -> str:
    gravity = {"acc": "included", "lin_acc": "removed"}.get(str(stream.sensor))
    return (
        f"{stream.sensor}: {', '.join(map(repr, stream.columns))} at {stream.rate:.4g} Hz, "
        f"in {stream.unit} ({stream.unit_basis})"
        + (f", gravity {gravity} ({stream.gravity_basis})." if gravity else ".")
    )


def _name(group: list[Part]) -> str:
    source = group[0].source
    name = source.stem
    if len(group) > 1 or source.in_archive:
        name = pairing.common_name(source.name) or Path(source.folder).resolve().name or name
    return f"{name}:{group[0].subject}" if group[0].subject else name


def _placeholders(stream: Stream) -> int:
    """Gravity is never exactly zero: leading zeros mean that the sensor had not reported yet."""
    return 0 if stream.values[:, 0].any() else int(stream.values.any(axis=0).argmax())


def _once_reporting(stream: Stream) -> Stream:
    if stream.sensor != "acc" or not (waited := _placeholders(stream)):
        return stream
    runs = stream.runs[stream.runs[:, 1] >= stream.time[waited]]
    return replace(stream, runs=np.maximum(runs, stream.time[waited]))


def _within(intervals: Sequence[Interval], start: float, length: float) -> tuple[Interval, ...]:
    """The intervals' parts inside a stretch, counted from its start."""
    clipped = (
        replace(i, start_s=max(i.start_s - start, 0.0), end_s=min(i.end_s - start, length))
        for i in intervals
    )
    return tuple(i for i in clipped if i.end_s - i.start_s > _SHORTEST_INTERVAL_S)
