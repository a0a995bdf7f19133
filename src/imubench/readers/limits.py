"""Sizes beyond which input is refused. A day at 100 Hz is 8.6 million rows and about 1 GB."""

from imubench.core.errors import ImubenchError

FILE_BYTES = 8 * 10**9  # on disk, and again unpacked
WHOLE_FILE_BYTES = 500 * 10**6  # what is held in memory: workbooks, JSON, serial logs and labels
PACKING_RATIO = 200  # sensor text packs about tenfold
ARCHIVE_MEMBERS = 20_000
LINE_CHARACTERS = 1_000_000
COLUMNS = 2_000
DEVICES = 100  # read from one file at once
SAMPLES = 100_000_000  # rows of a file, and samples of a resampled capture
FILLED_RATIO = 100  # evenly spaced samples per recorded one
JSON_DEPTH = 50
RATES_HZ = (0.2, 20_000)

_SMALL_BYTES = 50 * 10**6  # below this, any packing ratio is harmless


def check(where: object, what: str, amount: float, limit: float) -> None:
    if amount > limit:
        raise ImubenchError(
            f"{where}: {what} is over the limit of {limit:,.0f}. "
            "Check that this is the right file, or split it into parts."
        )


def unpacked_limit(packed_bytes: int) -> int:
    return min(FILE_BYTES, max(_SMALL_BYTES, PACKING_RATIO * packed_bytes))
