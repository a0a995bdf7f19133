"""Time and memory of `imubench predict` on a week at 100 Hz: python -m benchmarks.week BUNDLE.

The input is an Axivity .cwa file that repeats the first hour of HAPT: as an AX6 writes it, with a
gyroscope, or as an AX3 does.
"""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

MOST_GIGABYTES = 4.0
START = np.datetime64("2025-03-17T09:00:00", "s")
TRUE_RATE = 99.2  # a device's clock runs a little off the 100 Hz that it is set to

_SETTING = 0x4A  # 100 Hz and ±8 g
_HEADER = (b"MD\xfc\x03".ljust(36, b"\0") + bytes([_SETTING])).ljust(1024, b"\0")
_FIELDS = {  # of a block of 512 bytes: each one's type and offset
    "mark": ("S4", 0),
    "fraction": ("<u2", 4),
    "stamp": ("<u4", 14),
    "scales": ("<u2", 18),
    "setting": ("u1", 24),
    "axes": ("u1", 25),
    "offset": ("<i2", 26),
    "count": ("<u2", 28),
    "samples": ("240<i2", 30),
    "checksum": ("<u2", 510),
}


def write_cwa(path: Path, signals: Iterable[np.ndarray]) -> None:
    """Each signal has shape (3 or 6, samples), in g and rad/s, and fills whole blocks of 120."""
    written = 0
    with path.open("wb") as stream:
        stream.write(_HEADER)
        for signal in signals:
            stream.write(_blocks(signal, written).tobytes())
            written += signal.shape[1]


def _blocks(signal: np.ndarray, first: int) -> np.ndarray:
    if len(signal) == 6:  # 16 bits each, the gyroscope first: ±2000 deg/s and 1/4096 g
        counts = np.vstack([np.degrees(signal[3:]) * 32768 / 2000, signal[:3] * 4096])
        words, scales, axes, count = counts.T.round().astype("<i2"), 4 << 13 | 2 << 10, 0x62, 40
    else:  # 10 bits each and a shared exponent, here 2, of 1/256 g
        x, y, z = (signal * 64).round().astype(np.int64) & 0x3FF
        words, scales, axes, count = (2 << 30 | z << 20 | y << 10 | x).astype("<u4"), 0, 0x30, 120
    blocks = np.zeros(signal.shape[1] // count, np.dtype(_FIELDS))
    fraction, whole = np.modf((first + count * np.arange(len(blocks))) / TRUE_RATE)
    ticks = (fraction * 2**15).astype(np.int64)
    blocks["mark"], blocks["setting"], blocks["axes"] = b"AX\xfc\x01", _SETTING, axes
    blocks["scales"], blocks["count"] = scales, count
    blocks["stamp"] = _packed(START + whole.astype("timedelta64[s]"))
    blocks["fraction"], blocks["offset"] = 0x8000 | ticks, -(ticks * 100 >> 15)
    blocks["samples"] = words.ravel().view("<i2").reshape(len(blocks), -1)
    blocks["checksum"] = -blocks.view("<u2").reshape(len(blocks), -1).sum(1, np.int64) & 0xFFFF
    return blocks


def _packed(moments: np.ndarray) -> np.ndarray:
    """Six bits for the year since 2000, then the month, day, hour, minute and second."""
    months, days = moments.astype("datetime64[M]"), moments.astype("datetime64[D]")
    year, month = np.divmod(months.astype(np.int64) - 30 * 12, 12)
    day, second = (days - months).astype(np.int64) + 1, (moments - days).astype(np.int64)
    clock = second // 3600 << 12 | second // 60 % 60 << 6 | second % 60
    return year << 26 | (month + 1) << 22 | day << 17 | clock


def main() -> None:
    from benchmarks.predict import measure, one_hour

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bundle", type=Path)
    parser.add_argument("--hours", type=int, default=7 * 24)
    parser.add_argument("--ax3", action="store_true", help="leave out the gyroscope")
    arguments = parser.parse_args()
    signal = one_hour()[: 3 if arguments.ax3 else 6]
    with TemporaryDirectory() as folder:
        write_cwa(file := Path(folder, "week.cwa"), [signal] * arguments.hours)
        size, cost = file.stat().st_size, measure(arguments.bundle, file)
    met = cost.gigabytes <= MOST_GIGABYTES
    print(
        f"{arguments.hours} hours, {size / 1e6:.0f} MB: {cost.seconds:.0f} s, "
        f"{cost.cpu_seconds:.0f} CPU s, {cost.gigabytes:.2f} GB at the peak\n"
        f"Within {MOST_GIGABYTES:g} GB: {'met' if met else 'MISSED'}"
    )
    sys.exit(not met)


if __name__ == "__main__":
    main()
