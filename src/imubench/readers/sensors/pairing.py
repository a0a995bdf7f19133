"""Which files form one capture, and how their clocks line up."""

import re
from collections import defaultdict

from imubench.core.errors import ImubenchError
from imubench.readers.files.sources import without_suffixes
from imubench.readers.sensors.streams import Part
from imubench.readers.time import date_text
from imubench.readers.vocabulary import SENSOR_IN_FILE_NAME, split_humps

_RATE = re.compile(r"(?<![a-z\d])\d+([.,]\d+)? ?hz(?![a-z])", re.IGNORECASE)
_KINDS = ("utc", "local", "day", "elapsed")


def common_name(name: str) -> str:
    """A file's name without its sensor and rate: what the files of one capture share."""
    name = _RATE.sub("", SENSOR_IN_FILE_NAME.sub("", split_humps(without_suffixes(name))))
    pieces = (re.sub(r"([-_ .])[-_ .]+", r"\1", piece).strip("-_ .") for piece in name.split("/"))
    return "/".join(filter(None, pieces))


def pair(parts: list[Part]) -> list[list[Part]]:
    """Files pair up by name, else by covering the same moments, else by being the only two."""
    by_name = defaultdict(list)
    for part in parts:
        by_name[common_name(part.source.where).casefold(), part.subject].append(part)
    groups = []
    for namesakes in by_name.values():
        calibrated = [p for p in namesakes if "uncalibrated" not in p.source.name.casefold()]
        spare = [p for p in namesakes if p not in calibrated] if calibrated else []
        namesakes = [part for part in namesakes if part not in spare]
        namesakes[0].notes += [f"Left out the uncalibrated {part.source.name}." for part in spare]
        groups += _without_rivals(namesakes)
    turning = [group for group in groups if _sensors(group) == {"gyro"}]
    shaking = [group for group in groups if "gyro" not in _sensors(group)]
    matches = [(a, g) for g in turning for a in shaking if _simultaneous(a[0], g[0])]
    if len(parts) == 2 and turning and shaking and all(p.source.named_by_user for p in parts):
        matches = [(shaking[0], turning[0])]
    for acc, gyro in matches:
        if sum(a is acc or g is gyro for a, g in matches) == 1:
            acc += gyro
            groups.remove(gyro)
    return groups


def _without_rivals(namesakes: list[Part]) -> list[list[Part]]:
    """Namesakes with the same sensor are separate exports, such as an archive and its folder."""

    def compatible(parts: list[Part]) -> bool:
        sensors = [stream.sensor for part in parts for stream in part.streams]
        return len(set(sensors)) == len(sensors)

    if compatible(namesakes):
        return [namesakes]
    exports = defaultdict(list)
    for part in namesakes:
        exports[part.source.folder, part.source.path.suffix].append(part)
    return [
        group
        for parts in exports.values()
        for group in ([parts] if compatible(parts) else [[part] for part in parts])
    ]


def _sensors(group: list[Part]) -> set[str | None]:
    return {stream.sensor for part in group for stream in part.streams}


def _span(part: Part, kind: str) -> tuple[float, float] | None:
    stream = part.streams[0]
    zero = next((clock.zero for clock in stream.clocks if clock.kind == kind), None)
    return None if zero is None else (stream.time[0] + zero, stream.time[-1] + zero)


def _simultaneous(first: Part, second: Part) -> bool:
    if (first.source.folder, first.subject) != (second.source.folder, second.subject):
        return False
    for kind in _KINDS[:3]:
        if (a := _span(first, kind)) and (b := _span(second, kind)):
            return min(a[1], b[1]) - max(a[0], b[0]) > 0.5 * max(a[1] - a[0], b[1] - b[0])
    return False


def offset(first: Part, other: Part) -> tuple[float, str]:
    """What to add to the other part's times to put them on the first one's, and a note."""
    names = f"{first.source.where} and {other.source.where}"
    for kind in _KINDS:
        if (a := _span(first, kind)) and (b := _span(other, kind)):
            break
    else:
        raise ImubenchError(
            f"{names} tell the time in different ways and cannot be aligned. "
            "Export both with the same kind of time, or read them one at a time."
        )
    if kind == "day":
        days = round((a[0] - b[0]) / date_text.DAY) * date_text.DAY
        b = (b[0] + days, b[1] + days)
    if min(a[1], b[1]) <= max(a[0], b[0]):
        spans = [" to ".join(date_text.show(time, kind) for time in span) for span in (a, b)]
        raise ImubenchError(
            f"{names} do not overlap in time: {spans[0]}, and {spans[1]}. "
            "Give the two files of one recording, or read them one at a time."
        )
    how = "their elapsed times, taken to start together" if kind == "elapsed" else "their clock"
    note = f"Aligned {other.source.name} on {how}: it starts at {b[0] - a[0]:+.3f} s."
    return (b[0] - other.streams[0].time[0]) - (a[0] - first.streams[0].time[0]), note
