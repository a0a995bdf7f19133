"""Copying one address to one file, with progress and retries."""

import sys
import time
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

ATTEMPTS = 3
PAUSE_S = 1.0  # doubles after each failure
TIMEOUT_S = 30.0
PROGRESS_EVERY_S = 2.0
CHUNK_BYTES = 1 << 16
BUSY = (408, 429)  # with the 5xx statuses, the answers that may change on a second try


def transfer(url: str, target: Path, label: str) -> None:
    """Write what `url` holds to `target`, or raise the last attempt's `OSError`."""
    for attempt in range(1, ATTEMPTS + 1):
        try:
            _stream(url, target, label)
            return
        except ValueError as error:
            raise OSError(f"not a valid address: {error}") from error
        except (OSError, HTTPException) as error:
            refused = isinstance(error, HTTPError) and error.code < 500 and error.code not in BUSY
            if refused or attempt == ATTEMPTS:
                raise OSError(str(error)) from error
            _say(f"{label}: attempt {attempt} of {ATTEMPTS} failed ({error}); trying again")
            time.sleep(PAUSE_S * 2 ** (attempt - 1))


def _stream(url: str, target: Path, label: str) -> None:
    request = Request(url, headers={"User-Agent": "imubench"})
    with urlopen(request, timeout=TIMEOUT_S) as response, target.open("wb") as file:
        expected = int(response.headers.get("Content-Length") or 0)
        total = f" of {expected / 1e6:.1f}" if expected else ""
        said_at = -PROGRESS_EVERY_S
        while chunk := response.read(CHUNK_BYTES):
            file.write(chunk)
            if time.monotonic() - said_at >= PROGRESS_EVERY_S:
                said_at = time.monotonic()
                _say(f"{label}: {file.tell() / 1e6:.1f}{total} MB")
        if file.tell() < expected:
            raise ConnectionError(f"cut short at {file.tell():,} of {expected:,} bytes")
        _say(f"{label}: received {file.tell() / 1e6:.1f} MB")


def _say(line: str) -> None:
    """Whole lines, because parallel jobs share the terminal and write to logs."""
    print(line, file=sys.stderr, flush=True)
