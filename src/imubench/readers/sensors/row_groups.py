"""Tables whose rows belong to several people, devices or sensors."""

from collections.abc import Iterator

import numpy as np

from imubench.core.errors import ImubenchError
from imubench.readers.options import ReadOptions
from imubench.readers.sensors.columns import AXES, Triad
from imubench.readers.time.stamp_repair import Rows
from imubench.readers.vocabulary import fold, sensor_in

Categories = tuple[np.ndarray, list[str]]  # each row's index into the names; 0 is missing
Selection = tuple[int, str | None, Rows]  # a triad's position, its sensor, and its rows


def split_rows(
    groups: dict[str, list[Categories]],
    triads: list[Triad],
    options: ReadOptions,
    where: str,
    notes: list[str],
) -> Iterator[tuple[str, list[Selection]]]:
    """Each person named in the table ("" if none is), with the rows of each sensor."""
    device: list[np.ndarray] = []
    sensors: list[tuple[int, str | None, list[np.ndarray]]] = [
        (index, triad.sensor, []) for index, triad in enumerate(triads)
    ]
    people = groups["subject"][0] if groups["subject"] else (np.zeros(0), [""])
    for codes, names in groups["device"]:
        kinds = [sensor_in(fold(name)) for name in names]
        known = [kind for kind in kinds if kind in AXES]
        if len(triads) == 1 and known and len(set(known)) == len(known):
            sensors = [(0, k, [codes == code]) for code, k in enumerate(kinds) if k in AXES]
        elif len(names) > 2 and not _one_each(codes, people[0]):
            chosen = _choose(names, options.device, where)
            device.append(codes == chosen)
            notes.append(f"Device: {names[chosen]}, of {len(names) - 1} in the file.")
    several = len(people[1]) > 2
    if several and (unnamed := int((people[0] == 0).sum())):
        notes.append(f"Rows that name no person, left out: {unnamed}.")
    for code, subject in list(enumerate(people[1]))[1:] or [(0, "")]:
        shared = device + ([people[0] == code] if several else [])
        yield subject, [(index, sensor, _all(shared + own)) for index, sensor, own in sensors]


def _all(masks: list[np.ndarray]) -> Rows:
    return np.logical_and.reduce(masks) if masks else slice(None)


def _one_each(devices: np.ndarray, people: np.ndarray) -> bool:
    """Whether every person wore a single device."""
    if not len(people):
        return False
    pairs = np.unique(people.astype(np.int64) * (devices.max() + 1) + devices)
    return len(pairs) == len(np.unique(people))


def _choose(names: list[str], device: str | None, where: str) -> int:
    folded, wanted = list(map(fold, names)), fold(device or "")
    matches = [code for code, name in enumerate(folded) if code and name == wanted]
    matches = matches or [code for code, name in enumerate(folded) if code and wanted in name]
    if len(matches) != 1:
        problem = f"'{device}' does not single one out" if device else "their rows are mixed"
        raise ImubenchError(
            f"{where} holds {len(names) - 1} devices ({', '.join(names[1:9])}), and {problem}. "
            f"Choose one with --device, such as --device '{names[1]}'."
        )
    return matches[0]
