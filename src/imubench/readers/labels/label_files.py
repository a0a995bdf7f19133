"""Label files: a table of intervals, or a Label Studio export."""

import re
from pathlib import Path

from imubench.core.errors import ImubenchError
from imubench.readers.files import cells, decoding, workbooks
from imubench.readers.files.json_files import parse_json
from imubench.readers.files.opening import table_sources
from imubench.readers.files.records import read_records
from imubench.readers.files.sources import file_source, members
from imubench.readers.labels import label_studio
from imubench.readers.labels.regions import Region, Sheet
from imubench.readers.vocabulary import ROLES, SCALES, TOTAL, fold, unit_in, words

_UNIT = r"( ?(time|timestamp|at))?( ?(s|secs?|seconds|[mun]s|min|minutes|sample|frame|row|index))?"
_COLUMNS = {
    "start": rf"(t ?|time )?(start|begin|from|onset|beginn|von|début|inicio){_UNIT}|t0",
    "end": rf"(t ?|time )?(end|stop|to|offset|finish|ende|bis|fin){_UNIT}|t1",
    "duration": rf"(duration|length|dauer){_UNIT}",
    "label": rf"{ROLES['label']}|name",
    "file": r"(file|recording|csv|path|session|datei)( ?(name|path))?",
    "subject": ROLES["subject"],
    "repetitions": r"rep(etition)?s|count",
}


def read_sheets(path: Path, encoding: str | None, notes: list[str]) -> list[Sheet]:
    source = members(file_source(path))[0]
    if workbooks.is_workbook(source.start()):
        source = table_sources(source, None)[0]
    text, guessed = decoding.whole_text(source, encoding)
    notes += [f"{path}: {note}" for note in guessed]
    if re.match(r"\s*[\[{]", text):
        return label_studio.from_json(parse_json(text, str(path)), str(path), notes)
    if label_studio.LABELS in text:
        records = read_records(text, str(path), lambda row: "id" in map(fold, row))
        return label_studio.from_csv([row for _, row in records], str(path), notes)
    return _intervals(read_records(text, str(path), _is_header), path)


def _roles(names: list[str]) -> dict[str, str]:
    return {
        role: name
        for role, pattern in _COLUMNS.items()
        for name in sorted(names, key=lambda name: words(name) != role)[::-1]
        if re.fullmatch(pattern, words(name))
    }


def _is_header(row: list[str]) -> bool:
    roles = _roles(row)
    return {"start", "label"} <= set(roles) and bool({"end", "duration"} & set(roles))


def _intervals(records: list[tuple[int, dict[str, str]]], path: Path) -> list[Sheet]:
    if not records:
        raise ImubenchError(
            f"{path} holds no labels. It should be a Label Studio export, or a table with the "
            "columns start, end and label, and file if there are several recordings."
        )
    roles = _roles(list(records[0][1]))
    if re.search("sample|frame|row|index", fold(roles["start"])):
        raise ImubenchError(f"{path}: '{roles['start']}' counts samples. Give times in seconds.")
    last = roles.get("end") or roles["duration"]
    units = {name: unit_in(name, "time") for name in (roles["start"], last)}
    if _is_units_row(first := records[0][1], roles["start"], last):
        units, records = {name: unit_in(first[name], "time") for name in units}, records[1:]
    if records and _is_total_row(records[-1][1], roles):
        records = records[:-1]
    scale, own = (SCALES["time"].get(unit or "") for unit in units.values())
    times = [row[name] for _, row in records for name in (roles["start"], last)]
    mark = cells.decimal_mark(times, "," if any("," in time for time in times) else ".")
    # start_s is how imubench's own tables count from a recording's first sample.
    clock = "start" if fold(roles["start"]) == "start_s" else None
    sheets: dict[tuple[str, str], Sheet] = {}
    for line, row in records:
        cell = {role: row[name] for role, name in roles.items()}
        try:
            if not cell["label"]:
                raise ValueError("the label is empty")
            start, end = _time(cell["start"], mark), _time(row[last], mark)
            if "end" not in roles:
                if isinstance(start, str) or isinstance(end, str):
                    raise ValueError("with clock times, give an end instead of a duration")
                end = start + (end * own / scale if own and scale else end)
            count = cell.get("repetitions", "")
            repetitions = None if cells.is_missing(count) else round(cells.number(count, mark))
        except (ValueError, OverflowError) as error:
            raise ImubenchError(f"{path}, line {line}: {error}. Mend that line.") from error
        name, subject = cell.get("file", ""), cell.get("subject", "")
        names = [name.replace("\\", "/")] if name else []
        sheet = sheets.setdefault(
            (name, subject), Sheet(str(path), names, [], subject, clock, scale)
        )
        sheet.regions.append(Region(start, end, cell["label"], repetitions))
    return list(sheets.values())


def _is_units_row(row: dict[str, str], *names: str) -> bool:
    return all(re.fullmatch(r"\W*([a-zμ]+|[hms:.]+)\W*", fold(row[name])) for name in names)


def _is_total_row(row: dict[str, str], roles: dict[str, str]) -> bool:
    """A class may be named total, but it then has a start."""
    named = any(TOTAL.fullmatch(cell) for cell in row.values())
    return named and not (row[roles["label"]] and re.search(r"\d", row[roles["start"]]))


def _time(cell: str, mark: str) -> float | str:
    if cells.is_missing(cell):
        raise ValueError("a time is empty")
    return cells.number(cell, mark) if cells.is_number(cell) else cell
