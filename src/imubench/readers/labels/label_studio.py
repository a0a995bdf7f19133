"""Label Studio's exports of time series labels: JSON, JSON-MIN and CSV.

`imubench.readers.writing.write_label_studio` writes the files that it imports.
"""

import math
import re
from typing import Any
from urllib.parse import unquote

from imubench.core.errors import ImubenchError
from imubench.readers.files import cells
from imubench.readers.files.json_files import parse_json
from imubench.readers.files.sources import has_read_suffix
from imubench.readers.labels.regions import Region, Sheet

LABELS = "timeserieslabels"
OWN_TASK = "imubench_recording"  # the key that marks tasks whose time counts from 0

_UPLOAD_PREFIX = re.compile(r"^[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}-|^[0-9a-f]{8}-")


def from_csv(records: list[dict[str, str]], where: str, notes: list[str]) -> list[Sheet]:
    tasks = [
        {key: parse_json(cell, where) if LABELS in cell else cell for key, cell in record.items()}
        for record in records
    ]
    return from_json(tasks, where, notes)


def from_json(content: Any, where: str, notes: list[str]) -> list[Sheet]:
    tasks = content if isinstance(content, list) else [content]
    sheets: dict[object, Sheet] = {}
    for number, task in enumerate(tasks, 1):
        try:
            sheet = _sheet(task, f"{where}, task {task.get('id', number)}", notes)
        except (AttributeError, KeyError, TypeError, ValueError, OverflowError) as error:
            raise ImubenchError(
                f"{where}: task {number} is not as Label Studio exports time series labels "
                f"({type(error).__name__}: {error}). Export it again as JSON."
            ) from error
        key = sheet.where, tuple(sheet.names)
        if key in sheets:  # JSON-MIN and CSV repeat a task for each of its annotations
            notes.append(f"{sheet.where} has several annotations: took the last.")
        if sheet.regions or key not in sheets:
            sheets[key] = sheet
    if not any(sheet.regions for sheet in sheets.values()):
        raise ImubenchError(
            f"{where} holds no submitted time series labels. In Label Studio, label with "
            "TimeSeriesLabels, press Submit, and export as JSON."
        )
    return list(sheets.values())


def _sheet(task: dict[str, Any], where: str, notes: list[str]) -> Sheet:
    data = task["data"] if isinstance(task.get("data"), dict) else task
    annotations = task.get("annotations", task.get("completions"))
    if isinstance(annotations, list):
        done = [entry for entry in annotations if not entry.get("was_cancelled")]
        done.sort(key=lambda a: (bool(a.get("ground_truth")), str(a.get("updated_at") or "")))
        if len(done) > 1:
            notes.append(f"{where} has several annotations: took the ground truth, or the latest.")
        values = [result.get("value", {}) for entry in done[-1:] for result in entry["result"]]
    else:
        values = [value for field in task.values() if isinstance(field, list) for value in field]
    regions = [
        _region(value, where, notes)
        for value in values
        if isinstance(value, dict) and value.get(LABELS)
    ]
    subject = cells.clean(str(data.get("subject") or ""))
    if OWN_TASK in data:
        return Sheet(where, [str(data[OWN_TASK])], regions, subject, "start", 1.0)
    paths = [value for value in data.values() if isinstance(value, str) and len(value) < 2000]
    names = [name for name in map(_file_name, paths) if has_read_suffix(name)]
    if isinstance(upload := task.get("file_upload"), str) and not (names and ".json" in upload):
        names.append(upload)
    names += [_UPLOAD_PREFIX.sub("", name.rpartition("/")[2]) for name in names]
    return Sheet(where, list(dict.fromkeys(names)), regions, subject, "file")


def _file_name(url: str) -> str:
    return unquote(re.sub(r"^.*[?&]d=", "", url).partition("?")[0]).replace("\\", "/")


def _region(value: dict[str, Any], where: str, notes: list[str]) -> Region:
    labels = [value[LABELS]] if isinstance(value[LABELS], str) else value[LABELS]
    if len(labels) > 1:
        notes.append(f"{where}: a region with several labels takes the first, {labels[0]}.")
    start = _time(value["start"])
    end = start if value.get("instant") in (True, "true") else _time(value["end"])
    return Region(start, end, cells.clean(str(labels[0])))


def _time(value: Any) -> float | str:
    if isinstance(value, str):
        return cells.number(value) if cells.is_number(value) else value
    if not math.isfinite(value):
        raise ValueError(f"a time is {value}")
    return float(value)
