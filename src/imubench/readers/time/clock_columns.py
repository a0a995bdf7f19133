"""Which column tells the time, and in what unit."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from imubench.core.errors import ImubenchError
from imubench.readers.files import cells, title_rows
from imubench.readers.files.tables import Table
from imubench.readers.options import ReadOptions
from imubench.readers.sensors.recorders import Recorder
from imubench.readers.time import date_text
from imubench.readers.vocabulary import SCALES, TIME, fold, scale_of, sensor_in, unit_in

ROW_NUMBER = "the row number"

_UNIX_SECONDS = (0.9e9, 4.2e9)  # 1998 to 2103
SPREADSHEET_DAYS = 25569  # from 1899-12-30 to 1970
_UNLIKELY_HZ = 8000
_DECIMAL_UNITS = ("s", "ms", "us", "ns")


@dataclass(frozen=True)
class Clock:
    """A way in which a file tells the time: it reads `zero` seconds at time 0 of the samples.

    `kind` is utc, local, day or elapsed; `scale` is the seconds in one of its numbers.
    """

    name: str
    kind: str
    zero: float = 0.0
    scale: float = 1.0


@dataclass(frozen=True)
class TimeColumn:
    column: int
    is_text: bool
    sensor: str | None
    rank: tuple


def time_columns(table: Table, taken: set[int], assigned: int | None) -> list[TimeColumn]:
    """Columns that may be clocks, best first: steady, fine, even, numeric and absolute."""
    found = []
    for column, name in enumerate(map(fold, table.names)):
        head = [cell for cell in table.first_cells(column) if not cells.is_missing(cell)]
        if (
            (column in taken and column != assigned)
            or not head
            or unit_in(name, "acc")
            or unit_in(name, "gyro")
        ):
            continue
        is_text = 2 * sum(map(date_text.is_stamp, head[:9])) > len(head[:9])
        named = TIME.search(re.sub(r"/\W*s(ec)?\b", "", name)) and sensor_in(name) != "other"
        if not (column == assigned or (is_text and sensor_in(name) != "other") or named):
            continue
        values = np.zeros(1) if is_text else _first_numbers(table, column)
        values = values[np.isfinite(values)]
        if column != assigned and not is_text and 2 * len(values) <= len(head):
            continue
        steps = np.diff(values)
        unsteady = min((steps < 0).sum(), (steps > 0).sum()) > 2
        fineness = round(np.log2(len(set(head))) / 2 - np.log2(len(head)) / 2)
        absolute = bool(len(values) and _unix_unit(values))
        faults = column != assigned, len(set(head)) == 1, unsteady, -fineness
        rank = (*faults, is_text, _is_uneven(steps), not absolute)
        own = None if unsteady or len(set(head)) == 1 else sensor_in(re.sub(r"[(\[].*", "", name))
        found.append(TimeColumn(column, is_text, own, rank))
    return sorted(found, key=lambda candidate: candidate.rank)


def to_seconds(
    table: Table, column: int, values: Any, options: ReadOptions, recorder: Recorder
) -> tuple[np.ndarray, list[Clock], list[str]]:
    """A time column in seconds, the clocks that it stands for, and notes."""
    name = table.names[column] or f"column {column + 1}"
    if not isinstance(values, np.ndarray):
        moments = date_text.parse(values, options.date_order or title_rows.date_order(table))
        clocks = [Clock(name, moments.kind)]
        if moments.zone_s is not None:
            clocks.append(Clock(name, "local", moments.zone_s))
        return moments.seconds, clocks, [f"Time: '{name}', a clock time.", *moments.notes]
    sample = values[:200_000][np.isfinite(values[:200_000])]
    step = _typical_step(sample)
    if not step:
        raise ImubenchError(
            f"{table.where}: the time in '{name}' never advances; a spreadsheet may have rounded "
            "it. Use the original export, or leave it out with --columns and give --sample-rate."
        )
    unix = _unix_unit(sample)
    if options.time_unit:
        unit, basis = options.time_unit, "from --time-unit"
    elif stated := unit_in(name, "time"):
        unit, basis = stated, "from the header"
        if unix not in (None, stated) or step * SCALES["time"][stated] < 1 / _UNLIKELY_HZ:
            raise ImubenchError(
                f"{table.where}: '{name}' should be in {stated}, but its values ({sample[0]:.14g}, "
                f"rising by {step:.3g} a row) do not look it. Say which with --time-unit."
            )
    elif usual := recorder.units.get(fold(name)):
        unit, basis = usual, f"as {recorder.name} writes it"
    elif stated := title_rows.unit(table, "time"):
        unit, basis = stated, "from the title rows"
    elif step == 1 and not unix and (rate := options.sample_rate or title_rows.rate(table)):
        unit, basis = f"{1 / rate:.9g}", f"a count of samples at {rate:g} Hz"
    elif told := unix or _unit_from_step(step, sample):
        unit, basis = told, "from the values"
    elif options.sample_rate:
        unit, basis = f"{1 / (step * options.sample_rate):.9g}", "from --sample-rate"
    else:
        raise ImubenchError(
            f"{table.where}: the unit of '{name}', which rises by {step:g} a row, cannot be told. "
            "Give --time-unit (s, ms, us, ns), or --sample-rate if it counts samples."
        )
    scale = scale_of(unit, "time")
    clock, seconds = Clock(name, "utc" if unit == unix else "elapsed", 0, scale), values * scale
    if unit == "days" and sample[0] > SPREADSHEET_DAYS:
        clock, seconds = Clock(name, "local"), seconds - SPREADSHEET_DAYS * date_text.DAY
    shown = unit if unit in SCALES["time"] else f"steps of {unit} s"
    return seconds, [clock], [f"Time: '{name}' in {shown} ({basis})."]


def other_clocks(
    table: Table, columns: list[TimeColumn], options: ReadOptions, recorder: Recorder
) -> list[Clock]:
    """What the columns after the first read at its time 0. Labels may follow any of them."""
    firsts: list[tuple[np.ndarray, list[Clock]]] = []
    for candidate in columns:
        column = candidate.column
        head = table.first_cells(column) if candidate.is_text else _first_numbers(table, column)
        try:
            own = options if not firsts else ReadOptions(date_order=options.date_order)
            firsts.append(to_seconds(table, column, head, own, recorder)[:2])
        except ImubenchError:
            if not firsts:
                return []
    clocks = []
    for seconds, kinds in firsts[1:]:
        apart = (seconds - firsts[0][0])[np.isfinite(seconds + firsts[0][0])]
        if len(apart) and np.ptp(apart) < 2:
            clocks += [Clock(c.name, c.kind, c.zero + apart[0], c.scale) for c in kinds]
    return clocks


def is_absolute(table: Table, column: int) -> bool:
    values = _first_numbers(table, column)
    values = values[np.isfinite(values)]
    if not len(values):
        return date_text.is_stamp(table.head[0][column])
    in_days = values[0] > SPREADSHEET_DAYS and 0 < _typical_step(values) < 2e-5
    return bool(in_days or _unix_unit(values))


def _first_numbers(table: Table, column: int) -> np.ndarray:
    values = np.full(len(table.head), np.nan)
    for row, cell in enumerate(table.first_cells(column)):
        try:
            values[row] = cells.number(cell, table.marks[column])
        except ValueError:
            continue
    return values


def _is_uneven(steps: np.ndarray) -> bool:
    """As stamps are that tell when a sample arrived, and not when it was taken."""
    return len(steps) > 20 and bool(np.ptp(np.quantile(steps, [0.1, 0.9])) > np.abs(steps).mean())


def _typical_step(values: np.ndarray) -> float:
    """From one row to the next, also where many rows share a stamp."""
    steps = np.abs(np.diff(values))
    return float(np.median(steps[steps > 0]) * np.mean(steps > 0)) if steps.any() else 0.0


def _unix_unit(values: np.ndarray) -> str | None:
    """Nanoseconds since boot can be as large as Unix milliseconds, but imply an absurd rate."""
    middle, step = np.median(values), _typical_step(values)
    for unit in _DECIMAL_UNITS:
        scale = SCALES["time"][unit]
        if _UNIX_SECONDS[0] < middle * scale < _UNIX_SECONDS[1] and step * scale < 1.5:
            return unit
    return None


def _unit_from_step(step: float, values: np.ndarray) -> str | None:
    """The unit that implies a rate at which movement is recorded, if only one does."""
    if step < 2e-5 and values[0] < 80_000:
        return "days"
    if step < 0.9:
        return "s"
    rates = {unit: 1 / (step * SCALES["time"][unit]) for unit in _DECIMAL_UNITS}
    return next((unit for unit, rate in rates.items() if 3.5 <= rate <= 900), None)
