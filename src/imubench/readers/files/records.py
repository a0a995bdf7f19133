"""Small text tables, such as lists of labels, as one dictionary for each row."""

import csv
import io
from collections.abc import Callable
from itertools import islice

from imubench.core.errors import ImubenchError
from imubench.readers import limits
from imubench.readers.files.cells import clean

_TITLE_ROWS = 30


def read_records(
    text: str, where: str, is_header: Callable[[list[str]], bool] = lambda row: len(row) > 1
) -> list[tuple[int, dict[str, str]]]:
    """Line numbers and rows below the first row that `is_header` under some separator."""
    csv.field_size_limit(limits.WHOLE_FILE_BYTES)  # Label Studio puts whole signals in a cell
    try:
        for separator in ",;\t|":
            reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
            rows = ([clean(cell) for cell in row] for row in reader)
            header = next(filter(is_header, islice(rows, _TITLE_ROWS)), None)
            if header is None:
                continue
            records = []
            for row in rows:
                if not any(row) or row == header or (row[0].startswith("#") and not any(row[1:])):
                    continue
                if any(row[len(header) :]):
                    raise csv.Error(f"line {reader.line_num} has more cells than the header")
                row += [""] * len(header)
                records.append((reader.line_num, dict(zip(header, row, strict=False))))
            return records
    except csv.Error as error:
        raise ImubenchError(f"{where} cannot be read: {error}. Mend it or export anew.") from error
    return []
