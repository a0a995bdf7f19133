"""A table's sensors as streams of timed samples, still in the recorder's units."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from imubench.core.errors import ImubenchError
from imubench.core.recording import Interval
from imubench.readers.errors import NoMotion
from imubench.readers.files import cells
from imubench.readers.files.sources import Source
from imubench.readers.files.tables import Columns, Table
from imubench.readers.options import ReadOptions
from imubench.readers.sensors.columns import (
    COLUMNS_HINT,
    Triad,
    assigned_columns,
    assigned_triads,
    choose_triads,
    find_triads,
    role_columns,
)
from imubench.readers.sensors.recorders import Recorder, recognise
from imubench.readers.sensors.row_groups import Categories, split_rows
from imubench.readers.time import clock_columns, stamp_repair
from imubench.readers.time.clock_columns import Clock, TimeColumn
from imubench.readers.vocabulary import fold, sensor_in_file_name


@dataclass(eq=False)
class Stream:
    """One sensor: `values` of shape (3, samples) at strictly rising `time`, in seconds.

    `sensor` is None while only the values can tell. `runs` holds the first and last time of each
    stretch between long gaps. The `*_basis` fields say how the unit and the sensor were told.
    """

    sensor: str | None
    columns: tuple[str, ...]
    time: np.ndarray
    values: np.ndarray
    rate: float
    runs: np.ndarray
    clocks: list[Clock]
    unit: str | None = None
    unit_basis: str = ""
    gravity_basis: str = ""
    sign: int = 1
    in_si_units: bool = False


@dataclass(eq=False)
class Part:
    """What one table holds of one person. Intervals are on the first stream's time."""

    source: Source
    recorder: Recorder
    streams: list[Stream]
    rows: int
    notes: list[str]
    subject: str = ""
    intervals: list[Interval] = field(default_factory=list)


def read_parts(table: Table, source: Source, options: ReadOptions) -> list[Part]:
    recorder = recognise(table.preamble, table.names)
    assigned = assigned_columns(table.names, options.columns, table.where)
    triads = _triads(table, source, assigned, options, recorder)
    taken = {column for triad in triads for column in triad.columns}
    roles = {
        role: [
            column for column in role_columns(table.names, assigned, role) if column not in taken
        ]
        for role in ("label", "subject", "device", "counter")
    }
    texts = {column for role in ("label", "subject", "device") for column in roles[role]}
    times = clock_columns.time_columns(table, taken | texts, assigned.get("time"))
    if options.columns and "=" not in options.columns and "time" not in assigned:
        times = []  # every column was named, and none is the time
    own = [_clock_of(triad, triads, times, table, "time" in assigned) for triad in triads]
    kinds = dict.fromkeys(taken, "float32") | dict.fromkeys(texts, "string")
    kinds |= {time.column: "string" if time.is_text else "float64" for time in own if time}
    counter = [] if times else roles["counter"][:1]
    kinds |= {c: "float64" for c in counter if all(map(str.isdigit, table.first_cells(c)))}
    data = table.read(kinds)
    groups = {
        role: [cells.categories(data.pop(c)) for c in roles[role]] for role in list(roles)[:3]
    }
    timed = _times(table, data, own, times, [c for c in counter if c in kinds], options, recorder)
    values = [np.stack([data.pop(column) for column in triad.columns]) for triad in triads]
    labels = _label_column(table, roles["label"], groups["label"], assigned, recorder)

    parts = []
    for subject, selections in split_rows(groups, triads, options, table.where, table.notes):
        part = Part(source, recorder, [], values[0].shape[1], list(table.notes), subject)
        for index, sensor, rows in selections:
            triad = replace(triads[index], sensor=sensor)
            _add_stream(part, table, triad, timed[index], values[index], rows, labels, options)
        if not part.streams:
            raise ImubenchError(f"{table.where} has fewer than two complete rows. Export it again.")
        part.notes = list(dict.fromkeys(part.notes))
        parts.append(part)
    return parts


def _triads(
    table: Table, source: Source, assigned: dict[str, int], options: ReadOptions, recorder: Recorder
) -> list[Triad]:
    if given := assigned_triads(table.names, assigned):
        return given
    triads = choose_triads(table.names, recorder.sensors, options, table.where, table.notes)
    if not triads and not any(table.names):
        if len(table.names) != 4 or not clock_columns.is_absolute(table, 0):
            raise NoMotion(
                f"{table.where} has no header, so its {len(table.names)} columns cannot be told "
                f"apart. Name them with {COLUMNS_HINT}."
            )
        table.notes.append("No header: took a date and three numbers as time, x, y and z.")
        assigned["time"], triads = 0, [Triad((1, 2, 3), "", None, None)]
    if len(triads) == 1 and triads[0].sensor in (None, "acc"):
        named = sensor_in_file_name(source.stem)
        named = recorder.sensors.get(fold(source.stem.rpartition("/")[2]), named)
        bare = re.fullmatch(r"[\W_]*(axis)?[\W_]*", re.sub(r"[\W_]m?g$", "", triads[0].stem))
        if triads[0].sensor is None or (bare and named in ("lin_acc", "gravity")):
            triads = [replace(triads[0], sensor=options.sensor or named)]
    if not triads or triads[0].sensor == "other":
        shown = ", ".join(table.names[:12])[:200] + (", ..." if len(table.names) > 12 else "")
        problem = "another sensor's axes" if triads or find_triads(table.names) else "no x, y and z"
        raise NoMotion(
            f"{table.where} has {problem} among its columns ({shown}). "
            f"If it holds acceleration or rotation, name them with {COLUMNS_HINT}."
        )
    return triads


def _clock_of(
    triad: Triad, triads: list[Triad], times: list[TimeColumn], table: Table, assigned: bool
) -> TimeColumn | None:
    """A sensor's own time column, by name or by standing before it, or else the best one."""
    if not times or assigned:
        return times[0] if times else None
    if named := [time for time in times if time.sensor == triad.sensor and time.sensor]:
        return named[0]
    leading = {time.column: time for time in times}
    if len(triads) > 1 and all(min(other.columns) - 1 in leading for other in triads):
        return leading[min(triad.columns) - 1]
    first = [time for time in times if time.sensor == triads[0].sensor and time.sensor]
    return (first or times)[0]


def _times(
    table: Table,
    data: Columns,
    own: list[TimeColumn | None],
    times: list[TimeColumn],
    counter: list[int],
    options: ReadOptions,
    recorder: Recorder,
) -> list[tuple[np.ndarray, list[Clock]]]:
    """For each triad, the seconds of each row and the clocks that they stand for."""
    if not times:
        rate, note = clock_columns.stated_rate(table, options)
        table.notes.append(note)
        count = data[counter[0]] if counter else np.arange(len(next(iter(data.values()))))
        found = [Clock("the row number", "elapsed", 0, 1 / rate)]
        found += clock_columns.dated(table, found, count[0] / rate, options)
        return [(count / rate, found)] * len(own)
    timed: dict[int, tuple[np.ndarray, list[Clock]]] = {}
    for time in dict.fromkeys(filter(None, own)):
        stamps = data.pop(time.column)
        seconds, found, notes = clock_columns.to_seconds(
            table, time.column, stamps, options, recorder
        )
        del stamps  # as text, they are the largest thing held
        first = next(iter(timed.values()), None)
        if first and _in_step(first[0], seconds):
            timed[time.column] = first
            continue
        table.notes += notes
        others = [other for other in times if other is not time]
        found += clock_columns.other_clocks(table, [time, *others], options, recorder)
        found += clock_columns.dated(table, found, seconds[np.isfinite(seconds).argmax()], options)
        timed[time.column] = seconds, found
    return [timed[time.column] for time in own if time]


def _in_step(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether two clocks in one table stay within a sample of each other."""
    apart = np.abs(first - second)
    return bool(np.isfinite(apart).all() and np.quantile(apart, 0.95) <= np.median(np.diff(first)))


def _label_column(
    table: Table, columns: list[int], found: list[Categories], assigned: dict, recorder: Recorder
) -> Categories | None:
    """Prefer words to ids. SensorLog's own guess of the activity is not the user's label."""
    usable = [
        (all(map(cells.is_number, labels[1][1:])), column, labels)
        for column, labels in zip(columns, found, strict=True)
        if labels[1][1:] and ("label" in assigned or recorder.name != "SensorLog")
    ]
    if not usable:
        return None
    _, column, labels = min(usable, key=lambda entry: entry[:2])
    table.notes.append(f"Labels: column '{table.names[column] or column + 1}'.")
    return labels


def _add_stream(
    part: Part,
    table: Table,
    triad: Triad,
    timed: tuple[np.ndarray, list[Clock]],
    values: np.ndarray,
    rows: stamp_repair.Rows,
    labels: Categories | None,
    options: ReadOptions,
) -> None:
    time, values, found = timed[0][rows], values[:, rows], timed[1]
    codes = labels[0][rows] if labels and not part.streams else None
    names = tuple(table.names[column] or f"column {column + 1}" for column in triad.columns)
    part.rows = part.rows if part.streams else len(time)
    complete = np.isfinite(values).all(axis=0) & np.isfinite(time)
    if complete.sum() < 2 or (not values.any() and part.streams and triad.sensor != "gyro"):
        part.notes.append(f"'{names[0]}' and its other axes hold no values: left out.")
        return
    if not complete.all():
        part.notes.append(f"Rows without a time or a value of '{names[0]}': {(~complete).sum()}.")
        time, values = time[complete], values[:, complete]
        codes = None if codes is None else codes[complete]
    notes: list[str] = []
    time, kept = stamp_repair.repair(time, values, found[0], options.max_gap, table.where, notes)
    time = next((s.time for s in part.streams if np.array_equal(s.time, time)), time)
    rate, runs = stamp_repair.measure(time, options.max_gap, table.where, notes)
    fresh = [note for note in notes if note not in part.notes]
    part.notes += [f"{triad.sensor}: {note}" if part.streams else note for note in fresh]
    stream = Stream(triad.sensor, names, time, values[:, kept], rate, runs, found)
    units = part.recorder.units
    if triad.unit:
        stream.unit, stream.unit_basis = triad.unit, "from the header"
    elif usual := units.get(triad.stem, units.get(triad.sensor or "")):
        stream.unit, stream.unit_basis = usual, f"as {part.recorder.name} writes it"
    part.streams.append(stream)
    if labels and codes is not None:
        part.intervals = list(_intervals(stream, codes[kept], labels[1]))


def _intervals(stream: Stream, codes: np.ndarray, names: list[str]) -> Iterator[Interval]:
    starts = np.flatnonzero(np.diff(codes, prepend=-1))
    for start, stop in zip(starts, [*starts[1:], len(codes)], strict=True):
        if codes[start]:
            end = stream.time[stop - 1] + 1 / stream.rate
            if stop < len(codes) and stream.time[stop] < end + 1 / stream.rate:
                end = stream.time[stop]
            yield Interval(float(stream.time[start]), float(end), names[codes[start]])
