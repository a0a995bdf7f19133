"""Putting two files' times on one axis, by a clock that both have."""

from collections.abc import Sequence
from dataclasses import dataclass

from imubench.core.errors import ImubenchError
from imubench.readers.time import date_text
from imubench.readers.time.clock_columns import Clock

_KINDS = ("utc", "local", "day", "elapsed")
_FROM_ZERO_S = 5  # an elapsed time that starts below this was started with its file
_LONGEST_DELAY_S = 5  # between taking a sample and its arrival


@dataclass(frozen=True)
class Timed:
    """Samples from `first` to `last`, in seconds on the axis that `clocks` describe."""

    where: str
    first: float
    last: float
    clocks: Sequence[Clock]

    def span(self, clock: Clock) -> tuple[float, float]:
        return self.first + clock.zero, self.last + clock.zero


@dataclass(frozen=True)
class Alignment:
    """Add `shift` to the second file's times. It then starts `later_s` after the first."""

    shift: float
    later_s: float
    clock: Clock
    how: str


def overlap(first: Timed, second: Timed) -> float:
    """The share of the longer one that both cover, by a clock that tells the real time."""
    clocks = _shared(first, second)
    if not clocks or clocks[0].kind == "elapsed":
        return 0.0
    a, b = first.span(clocks[0]), second.span(clocks[1])
    return (min(a[1], b[1]) - max(a[0], b[0])) / max(a[1] - a[0], b[1] - b[0])


def align(first: Timed, second: Timed, one_device: bool, advice: str) -> Alignment:
    """`advice` ends the message if they were not recorded together."""
    names = f"{first.where} and {second.where}"
    if not (clocks := _shared(first, second)):
        raise ImubenchError(
            f"{names} tell the time in different ways and cannot be aligned. "
            "Export both with the same kind of time, or read them one at a time."
        )
    how, shift = "their clock", clocks[1].zero - clocks[0].zero
    a, b = first.span(clocks[0]), second.span(clocks[1])
    if clocks[0].kind == "day":
        shift += round((a[0] - b[0]) / date_text.DAY) * date_text.DAY
    if clocks[0].kind == "elapsed":
        from_zero = max(abs(a[0]), abs(b[0])) < _FROM_ZERO_S
        how = "elapsed times, taken to start together" if from_zero else f"'{clocks[0].name}'"
    elif one_device and (own := _sensor_clock(first, second, shift)):
        clocks, shift = own, own[1].zero - own[0].zero
        how = f"the sensor's own '{own[0].name}'"
    if min(first.last, second.last + shift) <= max(first.first, second.first + shift):
        kind = clocks[0].kind
        spans = [" to ".join(date_text.show(time, kind) for time in span) for span in (a, b)]
        raise ImubenchError(f"{names} do not overlap in time: {spans[0]}, and {spans[1]}. {advice}")
    return Alignment(shift, second.first + shift - first.first, clocks[0], how)


def _shared(first: Timed, second: Timed) -> tuple[Clock, Clock] | None:
    """The best kind of clock that both have, as each has it."""
    pairs = [(a, b) for a in first.clocks for b in second.clocks if a.kind == b.kind]
    return min(pairs, key=lambda pair: _KINDS.index(pair[0].kind), default=None)


def _sensor_clock(first: Timed, second: Timed, shift: float) -> tuple[Clock, Clock] | None:
    """A clock that ran before both files began. It stamps samples as taken, not as they arrive."""
    for a in first.clocks:
        for b in second.clocks:
            same = a.kind == b.kind == "elapsed" and a.name == b.name
            running = min(first.span(a)[0], second.span(b)[0]) > _FROM_ZERO_S
            if same and running and abs(b.zero - a.zero - shift) < _LONGEST_DELAY_S:
                return a, b
    return None
