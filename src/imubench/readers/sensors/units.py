"""What settling a unit takes: a guess, the options, and the conversion to SI units."""

from dataclasses import dataclass

import numpy as np

from imubench.core.errors import ImubenchError, unknown
from imubench.core.recording import GRAVITY
from imubench.readers.sensors.streams import Stream
from imubench.readers.vocabulary import SCALES, scale_of, unit_in

_IMPOSSIBLE = {"acc": 500 * GRAVITY, "gyro": 400}
_ENOUGH = 200_000  # samples to judge by


@dataclass(frozen=True)
class Guess:
    """An answer (None if there is none) and what says so. Unless sure, it gives way to others'."""

    answer: str | None
    basis: str = "from the values"
    sure: bool = True


def from_option(given: str, kind: str) -> Guess:
    """`kind` is acc or gyro."""
    given = str(given).strip()
    try:
        is_number = 0 < scale_of(given, kind) < np.inf
    except ValueError:
        is_number = False
    if unit := given if is_number else unit_in(f"({given})", kind):
        return Guess(unit, f"from --{kind}-unit")
    raise unknown(f"--{kind}-unit", given, SCALES[kind])


def convert(stream: Stream, kind: str, name: str) -> None:
    """Bring the values to SI units, in place."""
    assert stream.unit
    if " and " in stream.unit:
        raise ImubenchError(
            f"{name} and its other axes are in {stream.unit}. Convert them to one unit, or give "
            f"--{kind}-unit if the header is wrong."
        )
    scale = scale_of(stream.unit, kind)
    extreme = max(float(stream.values.max()), -float(stream.values.min()))
    if extreme * scale > _IMPOSSIBLE[kind]:
        at = stream.time[np.abs(stream.values).max(axis=0).argmax()] - stream.time[0]
        raise ImubenchError(
            f"{name} or another axis reaches {extreme:.6g} {stream.unit} after {at:.6g} s, which "
            f"no body does. Mend that value, or give the right --{kind}-unit."
        )
    stream.values *= np.float32(scale)


def are_whole(stream: Stream) -> bool:
    """Whether the values vary and are all whole numbers, as a sensor's raw counts are."""
    values = excerpts(stream, 0).reshape(3, -1)
    return bool(np.ptp(values, axis=1).any() and not (values % 1).any())


def excerpts(stream: Stream, seconds: float) -> np.ndarray:
    """Stretches from all over the stream, of shape (3, stretches, samples), as float64."""
    total = len(stream.time)
    width = min(max(8, round(seconds * stream.rate)), total)
    starts = np.arange(0, total - width + 1, width * (1 + total // _ENOUGH))
    return stream.values[:, starts[:, None] + np.arange(width)].astype(np.float64)
