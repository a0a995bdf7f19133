"""Tables whose rows or columns belong to several people, devices or sensors."""

from collections.abc import Iterator

import numpy as np

from imubench.core.errors import ImubenchError
from imubench.readers import limits
from imubench.readers.errors import OtherData, listed
from imubench.readers.options import ReadOptions
from imubench.readers.sensors.columns import AXES, Triad
from imubench.readers.sensors.devices import matching, placement_name
from imubench.readers.time.stamp_repair import Rows
from imubench.readers.vocabulary import fold, sensor_in

Categories = tuple[np.ndarray, list[str]]  # each row's index into the names; 0 is missing
Selection = tuple[int, str | None, Rows]  # a triad's position, its sensor, and its rows
Condition = tuple[np.ndarray, int]  # a column's codes, and the one that a row must have
Groups = dict[str, list[Condition]]


def split_rows(
    groups: dict[str, list[Categories]],
    triads: list[Triad],
    options: ReadOptions,
    where: str,
    notes: list[str],
) -> Iterator[tuple[str, str, list[Selection]]]:
    """Each person and device ("" where none is named), with the rows of each sensor."""
    sensors: list[tuple[int, str | None, list[Condition]]] = [
        (index, triad.sensor, []) for index, triad in enumerate(triads)
    ]
    people = groups["subject"][0] if groups["subject"] else (np.zeros(0), [""])
    device_columns = []
    for codes, names in groups["device"]:
        kinds = [sensor_in(fold(name)) for name in names]
        known = [kind for kind in kinds if kind in AXES]
        if len(triads) == 1 and known and len(set(known)) == len(known):
            sensors = [(0, k, [(codes, code)]) for code, k in enumerate(kinds) if k in AXES]
        elif len(names) > 2 and not _one_each(codes, people[0]):
            device_columns.append((codes, names))
    row_devices = _devices(device_columns, options.device, where, notes)
    column_devices = list(dict.fromkeys(triad.device for triad in triads))
    for subject, of_person in _people(people, options.subject, where, notes).items():
        for in_rows, of_device in row_devices.items():
            for in_columns in column_devices:
                selections = [
                    (index, sensor, _all(of_person + of_device + own))
                    for index, sensor, own in sensors
                    if triads[index].device == in_columns
                ]
                named = in_columns if len(column_devices) > 1 else ""
                yield subject, "_".join(filter(None, [in_rows, named])), selections


def _all(conditions: list[Condition]) -> Rows:
    masks = [codes == code for codes, code in conditions]
    return np.logical_and.reduce(masks) if masks else slice(None)


def _one_each(devices: np.ndarray, people: np.ndarray) -> bool:
    """Whether every person wore a single device."""
    if not len(people):
        return False
    pairs = np.unique(people.astype(np.int64) * (devices.max() + 1) + devices)
    return len(pairs) == len(np.unique(people))


def _people(people: Categories, wanted: str | None, where: str, notes: list[str]) -> Groups:
    codes, (_, *names) = people
    chosen = [name for name in names if wanted is None or fold(name) == fold(str(wanted))]
    if names and not chosen:
        raise OtherData(
            f"{where} holds nobody named '{wanted}', but {listed(names, 12)}. "
            f"Choose one, such as --subject '{names[0]}'."
        )
    if len(names) < 2:
        return {"".join(names): []}
    if unnamed := int((codes == 0).sum()):
        notes.append(f"Rows that name no person, left out: {unnamed}.")
    return {name: [(codes, code)] for code, name in enumerate(names, 1) if name in chosen}


def _devices(columns: list[Categories], wanted: str | None, where: str, notes: list[str]) -> Groups:
    if not columns:
        return {"": []}
    if not wanted:
        codes, (_, *names) = columns[0]
        limits.check(where, "the number of devices", len(names), limits.DEVICES)
        return {
            placement_name(name) or f"sensor_{code}": [(codes, code)]
            for code, name in enumerate(names, 1)
        }
    for codes, (_, *names) in columns:
        if len(found := matching(wanted.removeprefix("sensor_"), names)) == 1:
            notes.append(f"Device: {found[0]}, of {len(names)} in the file.")
            return {"": [(codes, 1 + names.index(found[0]))]}
    raise ImubenchError(
        f"{where} holds {len(names)} devices ({listed(names, 8)}), and '{wanted}' does not single "
        f"one out. Choose one with --device, such as --device '{names[0]}'."
    )
