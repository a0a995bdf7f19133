"""Giving captures their people and intervals, from names, columns and label files."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from pathlib import Path

import numpy as np

from imubench.core.errors import ImubenchError, unknown
from imubench.core.recording import Interval
from imubench.readers.errors import listed
from imubench.readers.files.sources import without_suffixes
from imubench.readers.labels import label_times, patterns
from imubench.readers.labels.label_files import read_sheets
from imubench.readers.labels.regions import Sheet
from imubench.readers.options import ReadOptions
from imubench.readers.sensors.captures import Capture
from imubench.readers.sensors.devices import placement_name
from imubench.readers.sensors.pairing import common_name


@dataclass(frozen=True)
class Labelling:
    """Label files win over the pattern, and the pattern over a label column."""

    pattern: str | None = None
    files: tuple[Path, ...] = ()
    clock: str | None = None
    instant_s: float = 1.0

    def __post_init__(self) -> None:
        if self.clock not in (None, "file", "start"):
            raise unknown("--label-clock", self.clock, ["file", "start"])
        if not 0 < self.instant_s < 3600:
            raise ImubenchError(f"--instant must be from 0 to 3600 s, not {self.instant_s}.")
        if self.pattern:
            patterns.compile_pattern(self.pattern)


def from_names(
    captures: list[Capture], pattern: str, placed: bool, warnings: list[str]
) -> list[Capture]:
    """The captures that match, with what their names say. Unless `placed`, no placement."""
    regex, named, others = patterns.compile_pattern(pattern), [], []
    for capture in captures:
        if (found := patterns.match(regex, capture)) is None:
            others.append(capture.sources[0].name)
            continue
        if placed and (place := found.get("placement")):
            capture = replace(
                capture,
                name=":".join(filter(None, [found["recording"], capture.subject])),
                placement=placement_name(f"{common_name(place) or place} {capture.placement}"),
            )
        capture = replace(capture, subject=found.get("subject", capture.subject))
        if label := found.get("label"):
            if len({interval.label for interval in capture.intervals}) > 1:
                warnings.append(f"{capture.name}: its name's label replaces its label column.")
            count = int(found["repetitions"]) if "repetitions" in found else None
            whole = Interval(0.0, capture.duration_s + 1 / capture.rate, label, count)
            capture = replace(capture, intervals=(whole,))
        named.append(capture)
    if not named:
        raise ImubenchError(
            f"No file matches --pattern '{pattern}'. The names are {listed(others, 3)}. "
            "Write one of them with {subject}, {label} and * in place of what varies."
        )
    if others:
        warnings.append(f"Left out, as not matching '{pattern}': {listed(others, 20)}.")
    return named


def from_files(
    captures: list[Capture],
    labelling: Labelling,
    options: ReadOptions,
    join: Callable[[list[Capture]], list[Capture]],
    absent_is_error: bool,
    warnings: list[str],
) -> list[Capture]:
    """The captures, joined and labelled.

    Labels that name one placement's file follow that file's time, so they come before the join.
    """
    own: dict[Capture, list[Sheet]] = defaultdict(list)
    later = []
    for path in labelling.files:
        found = [sheet for sheet in read_sheets(path, options.encoding, warnings) if sheet.regions]
        for sheet in found:
            if member := _placement_named(sheet, path, captures):
                own[member].append(sheet)
            else:
                later.append((sheet, path, len(found) == 1))
    relabelled = {capture.name for capture in own}
    captures = [
        _labelled(replace(c, intervals=()), own[c], labelling, options)
        if c.name in relabelled
        else c
        for c in captures
    ]
    joined, sheets = join(captures), defaultdict(list)
    left_out = {capture.name: capture for capture in captures}
    for capture in joined:
        left_out.pop(capture.name)
    for sheet, path, alone in later:
        owners = _owners(sheet, path, [*joined, *left_out.values()], alone, options.date_order)
        for capture, share in owners:
            sheets[capture].append(share)
        if not owners:
            problem = (
                f"{sheet.where} labels '{sheet.names[-1]}', which is not among the recordings "
                f"({listed([capture.name for capture in joined], 4)})."
            )
            if absent_is_error:
                raise ImubenchError(f"{problem} Add or rename it, or give --skip-unreadable.")
            warnings.append(problem)
    return [_labelled(capture, sheets[capture], labelling, options) for capture in joined]


def _placement_named(sheet: Sheet, path: Path, captures: list[Capture]) -> Capture | None:
    """The one capture of a placement whose file the sheet names."""
    files = [replace(capture, name="") for capture in captures if capture.placement]
    for name in sheet.names or [_recording_beside(path)]:
        if len(found := _named(name, files)) == 1:
            return next(capture for capture in captures if capture.streams is found[0].streams)
    return None


def _recording_beside(path: Path) -> str:
    return re.sub(r"(?i)[-_. ]*(labels?|annotations?|intervals?)[-_. ]*", "", path.stem)


def _labelled(
    capture: Capture, sheets: list[Sheet], labelling: Labelling, options: ReadOptions
) -> Capture:
    notes: list[str] = []
    intervals = [
        interval
        for sheet in sheets
        for interval in label_times.place(
            sheet, capture, labelling.clock, labelling.instant_s, options.date_order, notes
        )
    ]
    if not intervals:
        return capture
    return replace(
        capture,
        subject=next((sheet.subject for sheet in sheets if sheet.subject), capture.subject),
        intervals=tuple(label_times.without_overlaps(intervals, notes)),
        notes=(*capture.notes, *dict.fromkeys(notes)),
    )


def with_one_spelling(captures: list[Capture], warnings: list[str]) -> list[Capture]:
    """Walk and walk are one class; Ana and ana, or 7 and 07, are one person."""
    people = _spellings((capture.subject for capture in captures), warnings)
    classes = _spellings((i.label for capture in captures for i in capture.intervals), warnings)
    return [
        replace(
            capture,
            subject=people[capture.subject],
            intervals=tuple(replace(i, label=classes[i.label]) for i in capture.intervals),
        )
        for capture in captures
    ]


def _spellings(names: Iterable[str], warnings: list[str]) -> dict[str, str]:
    alike = defaultdict(list)
    for name, _ in Counter(names).most_common():
        key = re.sub(r"(?<![\d.])0+(?=\d)|\.0$", "", unicodedata.normalize("NFKC", name).casefold())
        alike[re.sub(r"(?<=\w)[ _-]+(?=\w)", " ", key).rstrip(".")].append(name)
    warnings += [
        f"Took {' and '.join(map(repr, group))} as one name."
        for group in alike.values()
        if len(group) > 1
    ]
    return {name: group[0] for group in alike.values() for name in group}


def _owners(
    sheet: Sheet, path: Path, captures: list[Capture], alone: bool, date_order: str | None
) -> list[tuple[Capture, Sheet]]:
    """The captures that a sheet describes: by name, by being the only one, or by the time."""
    theirs = [c for c in captures if sheet.subject and _key(c.subject) == _key(sheet.subject)]
    for name in sheet.names or [_recording_beside(path)]:
        found = _named(name, theirs) or _named(name, captures)
        if len(found) > 1 and sheet.names:
            raise ImubenchError(
                f"{sheet.where}: '{name}' could be {listed([c.name for c in found])}. "
                "Give the files different names, or name the folder too."
            )
        if len(found) == 1:
            return [(found[0], sheet)]
    embedded = all(name.casefold().endswith(".json") for name in sheet.names)
    if not embedded:
        return []
    if len(theirs) == 1 or (alone and len(captures) == 1):
        return [((theirs or captures)[0], sheet)]
    captures = theirs or captures
    inside = np.array([label_times.covers(sheet, capture, date_order) for capture in captures])
    if (unclear := np.flatnonzero(inside.sum(axis=0) != 1)).size:
        region = sheet.regions[unclear[0]]
        raise ImubenchError(
            f"{sheet.where} does not say which recording '{region.label}' from {region.start} to "
            f"{region.end} belongs to, and its time does not single one out. Add a column 'file', "
            "or in Label Studio import each recording as a CSV file under its own name."
        )
    return [
        (capture, replace(sheet, regions=list(compress(sheet.regions, mask))))
        for capture, mask in zip(captures, inside, strict=True)
        if mask.any()
    ]


def _named(name: str, captures: Sequence[Capture]) -> list[Capture]:
    """The captures whose paths end most like the name."""
    name = re.sub(r"(?i)\.json$", "", name)
    # Label Studio's server adds seven characters to a name that it already has.
    attempts = name, common_name(name), re.sub(r"_[A-Za-z0-9]{7}(?=\.\w+$)", "", name)
    for key in (_exact, _key):
        for attempt in attempts:
            wanted = key(attempt).split("/")
            scores = [
                max(_likeness(wanted, key(own).split("/")) for own in _names(capture))
                for capture in captures
            ]
            if (best := max(scores, default=(0, False)))[0]:
                return [c for c, score in zip(captures, scores, strict=True) if score == best]
    return []


def _names(capture: Capture) -> list[str]:
    return [capture.name, *(source.name for source in capture.sources)]


def _likeness(first: list[str], second: list[str]) -> tuple[int, bool]:
    """How many parts match from the end, and whether that is all of both."""
    same = [a == b != "" for a, b in zip(first[::-1], second[::-1], strict=False)]
    return [*same, False].index(False), first == second


def _exact(name: str) -> str:
    return without_suffixes(unicodedata.normalize("NFC", name))


def _key(name: str) -> str:
    """Uploading turns spaces into underscores and drops other punctuation."""
    return re.sub(r"[^\w/.-]", "", _exact(name).casefold().replace(" ", "_"))
