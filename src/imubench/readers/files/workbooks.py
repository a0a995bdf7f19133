"""Excel sheets, turned into text so that one set of rules reads both."""

import csv
import datetime
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from imubench.core.errors import ImubenchError
from imubench.readers import limits
from imubench.readers.files.sources import Source

Sheets = Iterator[tuple[str, Iterable[Iterable[Any]]]]


def is_workbook(start: bytes) -> bool:
    return start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets(source: Source) -> list[Source]:
    """Each sheet as UTF-8 text. Several sheets are named like the members of an archive."""
    content = source.read_whole()
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            found = _xlsx(content, source.where) if content.startswith(b"PK") else _xls(content)
            texts = {name: _as_text(rows, source.where) for name, rows in found}
    except (ImubenchError, MemoryError):
        raise
    except Exception as error:  # both libraries fail on damage in dozens of ways
        raise ImubenchError(
            f"{source.where} cannot be read as a workbook ({error}). "
            "Unpack it if it is an archive, or save it as CSV."
        ) from error
    texts = {name: text for name, text in texts.items() if text.strip()} or {"": b""}
    return [
        replace(
            source,
            name=f"{source.name}/{name}",
            where=f"{source.where}/{name}",
            size=len(text),
            opener=partial(io.BytesIO, text),
            named_by_user=source.named_by_user and len(texts) == 1,
            in_archive=source.in_archive or len(texts) > 1,
        )
        for name, text in texts.items()
    ]


def _xlsx(content: bytes, where: str) -> Sheets:
    import openpyxl

    size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
    limits.check(where, "the unpacked size", size, limits.unpacked_limit(len(content)))
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some writers state a wrong size
        yield sheet.title, sheet.iter_rows(values_only=True)


def _xls(content: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        return None if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for sheet in book.sheets():
        yield sheet.name, (map(value, row) for row in sheet.get_rows())


def _as_text(rows: Iterable[Iterable[Any]], where: str) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        cells = list(map(_cell, row))
        if any(cells[1:]):
            writer.writerow(cells)
        else:  # a title, or a whole line of CSV pasted into one cell
            text.write("".join(cells) + "\n")
        limits.check(where, "the unpacked size", text.tell(), limits.WHOLE_FILE_BYTES)
    return text.getvalue().encode(errors="replace")


def _cell(value: Any) -> str:
    if isinstance(value, datetime.datetime | datetime.time):
        return value.isoformat(timespec="microseconds")
    if isinstance(value, datetime.timedelta):
        return str(value.total_seconds())
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else " ".join(str(value).split())
