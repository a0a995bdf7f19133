"""Which column tells the time, and in what unit."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from imubench.core.errors import ImubenchError
from imubench.readers import limits
from imubench.readers.files import cells
from imubench.readers.files.tables import Table
from imubench.readers.options import ReadOptions
from imubench.readers.sensors.recorders import Recorder
from imubench.readers.time import date_text
from imubench.readers.vocabulary import SCALES, TIME, fold, sensor_in, unit_in

_UNIX_SECONDS = (0.9e9, 4.2e9)  # 1998 to 2103
_SPREADSHEET_DAYS = 25569  # from 1899-12-30 to 1970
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
    """Columns that may be clocks, best first: steady, fine, numeric and absolute."""
    found = []
    for column, name in enumerate(map(fold, table.names)):
        head = [cell for cell in table.first_cells(column) if not cells.is_missing(cell)]
        if column in taken or not head or unit_in(name, "acc") or unit_in(name, "gyro"):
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
        rank = (column != assigned, len(set(head)) == 1, unsteady, -fineness, is_text, not absolute)
        own = None if unsteady or len(set(head)) == 1 else sensor_in(re.sub(r"[(\[].*", "", name))
        found.append(TimeColumn(column, is_text, own, rank))
    return sorted(found, key=lambda candidate: candidate.rank)


def to_seconds(
    table: Table, column: int, values: Any, options: ReadOptions, recorder: Recorder
) -> tuple[np.ndarray, list[Clock], list[str]]:
    """A time column in seconds, the clocks that it stands for, and notes."""
    name = table.names[column] or f"column {column + 1}"
    if not isinstance(values, np.ndarray):
        moments = date_text.parse(values, options.date_order)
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
    elif "time" in recorder.units and "fine" in fold(name):
        unit, basis = recorder.units["time"], f"as {recorder.name} writes it"
    elif told := unix or _unit_from_step(step, sample):
        unit, basis = told, "from the values"
    elif options.sample_rate:
        unit, basis = f"{1 / (step * options.sample_rate):.9g}", "from --sample-rate"
    else:
        raise ImubenchError(
            f"{table.where}: the unit of '{name}', which rises by {step:g} a row, cannot be told. "
            "Give --time-unit (s, ms, us, ns), or --sample-rate if it counts samples."
        )
    scale = SCALES["time"].get(unit) or float(unit)
    clock, seconds = Clock(name, "utc" if unit == unix else "elapsed", 0, scale), values * scale
    if unit == "days" and sample[0] > _SPREADSHEET_DAYS:
        clock, seconds = Clock(name, "local"), seconds - _SPREADSHEET_DAYS * date_text.DAY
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


def dated(table: Table, clocks: list[Clock], first_s: float, options: ReadOptions) -> list[Clock]:
    """A local clock from a date column, or from a start stated in the title rows."""
    if any(clock.kind == "local" for clock in clocks):
        return []
    lines = [line for line in table.preamble.split("\n") if "start" in line.casefold()]
    date = re.search(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}", " ".join(lines))
    time = re.search(r"\d\d?:\d\d:\d\d(\.\d+)?( ?[AP]M)?", " ".join(lines))
    day = next(filter(date_text.is_date, table.head[0]), date[0] if date else None)
    of_day = next((clock for clock in clocks if clock.kind == "day"), None)
    if not day or not (of_day or time):
        return []
    order = re.search(r"date format ([md])", table.preamble, re.IGNORECASE)
    stated = {"m": "mdy", "d": "dmy"}[order[1].lower()] if order else options.date_order
    start = date_text.parse([f"{day.strip()} {time[0] if time else '0:00'}"], stated).seconds[0]
    zero = start - first_s
    if of_day:  # only the date is wanted; the first sample may come just after midnight
        late = bool(time) and start % date_text.DAY - first_s - of_day.zero > date_text.DAY / 2
        zero = (start // date_text.DAY + late) * date_text.DAY + of_day.zero
    return [Clock("the stated start", "local", zero)] if np.isfinite(zero) else []


def stated_rate(table: Table, options: ReadOptions) -> tuple[float, str]:
    """The rate of a table without a clock, and a note."""
    if options.sample_rate:
        return options.sample_rate, f"No time column: {options.sample_rate:g} Hz (--sample-rate)."
    number = r"(\d+(?:[.,]\d+)?)"
    lines = [line for line in table.preamble.casefold().split("\n") if "cut" not in line]
    found = re.findall(
        rf"{number} ?hz|sampl\w*[ _]?(?:rate|freq)\D{{0,20}}{number}", "\n".join(lines)
    )
    rates = {float((a or b).replace(",", ".")) for a, b in found}
    if len(rates) != 1 or not limits.RATES_HZ[0] <= min(rates) <= limits.RATES_HZ[1]:
        raise ImubenchError(
            f"{table.where} has no time column and states no single rate. "
            "Give --sample-rate HZ, or name the column with --columns time=NAME."
        )
    return min(rates), f"No time column: {min(rates):g} Hz, as the title rows state."


def is_absolute(table: Table, column: int) -> bool:
    values = _first_numbers(table, column)
    values = values[np.isfinite(values)]
    return bool(_unix_unit(values)) if len(values) else date_text.is_stamp(table.head[0][column])


def _first_numbers(table: Table, column: int) -> np.ndarray:
    values = np.full(len(table.head), np.nan)
    for row, cell in enumerate(table.first_cells(column)):
        try:
            values[row] = cells.number(cell, table.marks[column])
        except ValueError:
            continue
    return values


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
