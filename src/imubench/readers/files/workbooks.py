"""The rows of Excel sheets."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from imubench.core.errors import ImubenchError
from imubench.readers import limits
from imubench.readers.files.sources import Source

Rows = Iterable[Iterable[Any]]
Sheets = Iterator[tuple[str, Rows]]


def is_workbook(start: bytes) -> bool:
    return start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


@contextmanager
def sheets(source: Source) -> Iterator[dict[str, Rows]]:
    """Each sheet's rows by its name. They are read lazily, so damage may show in the block."""
    content = source.read_whole()
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            yield dict(_xlsx(content, source.where) if content.startswith(b"PK") else _xls(content))
    except (ImubenchError, MemoryError):
        raise
    except Exception as error:  # both libraries fail on damage in dozens of ways
        raise ImubenchError(
            f"{source.where} cannot be read as a workbook ({error}). "
            "Unpack it if it is an archive, or save it as CSV."
        ) from error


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
