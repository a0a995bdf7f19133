import csv
import json
from xml.etree import ElementTree

import pytest
from readers.recording_files import HEADER, UNIX, movement, table, write, write_movement

from imubench.core.errors import ImubenchError
from imubench.core.recording import Interval
from imubench.readers.capture import read_capture
from imubench.readers.folder import load
from imubench.readers.labels.label_files import read_sheets
from imubench.readers.writing import write_label_studio

WANTED = [(1, 3, "walk"), (4, 6, "sit")]


def spans(recording):
    return [(round(i.start_s, 3), round(i.end_s, 3), i.label) for i in recording.intervals]


def region(start, end, label):
    return {"start": start, "end": end, "instant": start == end, "timeserieslabels": [label]}


def export(*regions, name="/data/upload/4/d992bfe2-day_1.csv"):
    result = [{"type": "timeserieslabels", "value": region(*entry)} for entry in regions]
    cancelled = {"was_cancelled": True, "result": [{"value": region(0, 1, "no")}]}
    annotations = [{"result": result}, cancelled]
    return json.dumps([{"id": 1, "data": {"csv": name}, "annotations": annotations}])


@pytest.fixture
def labelled(tmp_path):
    def run(text, start=0.0, **more):
        write_movement(tmp_path / "data/day 1.csv", seconds=10, start=start)
        path = write(tmp_path / "labels", text)
        return spans(load(str(tmp_path / "data"), labels=str(path), **more).recordings[0])

    return run


@pytest.mark.parametrize(
    ("name", "pattern", "subject", "label"),
    [
        ("ana-walk-1.csv", "{subject}-{label}-*", "ana", "walk"),
        ("2025-03-17/ana-bench-heavy-2.CSV", "{subject}-{label}-*.csv", "ana", "bench"),
        ("ana_sit_to_stand_1.csv", "{subject}_{label}_*", "ana", "sit_to_stand"),
        ("ana/walk/monday/Raw Data.csv", "{subject}/{label}/*", "ana", "walk"),
        ("ana-walk-1/Raw Data.csv", "{subject}-{label}-{take}", "ana", "walk"),
    ],
)
def test_patterns(tmp_path, name, pattern, subject, label):
    write_movement(tmp_path / name)
    (recording,) = load(str(tmp_path), pattern).recordings
    assert (recording.subject, spans(recording)) == (subject, [(0, 4, label)])


def test_label_and_subject_columns(tmp_path):
    time, values = movement()
    labels = ["Walk"] * 50 + [""] * 25 + ["sit"] * 25 + ["walk"] * 100
    people = ["ana"] * 100 + ["ben"] * 100
    write(tmp_path / "all.csv", table(f"{HEADER},activity,user", time % 2, *values, labels, people))
    ana, ben = load(str(tmp_path)).recordings
    assert (ana.subject, spans(ana)) == ("ana", [(0, 1, "Walk"), (1.5, 2, "sit")])
    assert (ben.subject, spans(ben)) == ("ben", [(0, 2, "Walk")])


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("start,end,label\n1,3,walk\n4,6,sit\n", 0),
        (
            "Labels\n\nFile;Start (ms);End (ms);Activity\n"
            "day 1;1000,0;3000;walk\nday 1;4000;6000;sit",
            0,
        ),
        ("start,end,label\nms,ms,\n1000,3000,walk\n4000,6000,sit\nTotal,4000,\n", 0),
        ("onset,duration,label\n101,2,walk\n104,2,sit\n", 100),
        ("start,end,label\n0:01,0:03,walk\n0:04,0:06,sit\n", UNIX),
        (export((104, 106, "sit"), (101, 103, "walk")), 100),
        (export(*WANTED), UNIX),
        (export(*((UNIX + a, UNIX + b, label) for a, b, label in WANTED)), UNIX),
        (
            export(
                *(
                    (f"2025-03-17T15:00:0{a}+01:00", f"2025-03-17T15:00:0{b}+01:00", c)
                    for a, b, c in WANTED
                )
            ),
            UNIX,
        ),
        (json.dumps([{"csv": "day_1.csv", "label": [region(*entry) for entry in WANTED]}]), 0),
    ],
    ids=range(10),
)
def test_label_files(labelled, text, start):
    assert labelled(text, float(start)) == WANTED


def test_a_spreadsheets_dates_as_label_times(tmp_path):
    time, values = movement()
    write(
        tmp_path / "data/a.csv",
        table(HEADER, [f"2025-03-04 12:00:{t:06.3f}" for t in time], *values),
    )
    write(tmp_path / "l.csv", f"start,end,label\n{45720.5 + 1 / 86400},{45720.5 + 3 / 86400},walk")
    assert (
        spans(load(str(tmp_path / "data"), labels=str(tmp_path / "l.csv")).recordings[0])
        == WANTED[:1]
    )


def test_label_studio_csv(labelled, tmp_path):
    with (tmp_path / "export.csv").open("w", newline="") as stream:
        regions = json.dumps([region(*entry) for entry in WANTED])
        csv.writer(stream).writerows([["csv", "id", "label"], ["0a1b2c3d-day_1.csv", 1, regions]])
    assert labelled((tmp_path / "export.csv").read_text()) == WANTED


def test_instants_and_overlaps(labelled):
    text = export((0, 6, "walk"), (2, 3, "turn"), (8, 8, "jump"))
    assert labelled(text) == [(0, 2, "walk"), (2, 3, "turn"), (3, 6, "walk"), (7.5, 8.5, "jump")]


def test_two_possible_clocks_need_a_choice(labelled):
    text = "start,end,label\n4,6,walk\n"
    with pytest.raises(ImubenchError, match="--label-clock"):
        labelled(text, 3.0)
    assert labelled(text, 3.0, label_clock="file") == [(1, 3, "walk")]
    assert labelled(text, 3.0, label_clock="start") == [(4, 6, "walk")]


@pytest.mark.parametrize(
    ("text", "start", "message"),
    [
        (export((1, 3, "a"), (50, 60, "b")), 0, r"from 1 to 60.*from 0 s to 9\.98 s"),
        (export(*WANTED), 100, r"from 1 to 6.*from 100 s to 109\.98 s"),
        (export(("2025-03-17 15:00", "2025-03-17 15:01", "a")), UNIX, "15:01.*14:00:00 UTC"),
        (export(("2025-03-17 15:00", "2025-03-17 15:01", "a")), 0, r"15:01.*0 s to 9\.98 s"),
        (export(*WANTED, name="other.csv"), 0, r"other\.csv.*not among"),
        ("start,end,label\n3,1,walk\n", 0, "before its start"),
        ("start,end,label\n1,,walk\n", 0, "line 2"),
        ("[" * 1000, 0, "depth"),
    ],
    ids=range(8),
)
def test_bad_labels(labelled, text, start, message):
    with pytest.raises(ImubenchError, match=message):
        labelled(text, float(start))


def test_a_draft_comes_back_through_label_studio(labelled, tmp_path):
    capture = read_capture([write_movement(tmp_path / "day 1.csv", seconds=10, start=3.0)])
    draft = [Interval(*entry) for entry in WANTED]
    tasks, signals, config = write_label_studio(
        capture, tmp_path / "out", ["walk", "sit", "a&b"], draft
    )
    view = ElementTree.parse(config)
    assert [label.get("value") for label in view.iter("Label")] == ["walk", "sit", "a&b"]
    columns = ["time_s", *(channel.get("column") for channel in view.iter("Channel"))]
    assert signals.read_text().partition("\n")[0].split(",") == columns
    (task,) = json.loads(tasks.read_text())
    assert task["data"]["csv"].endswith(f"out/{signals.name}")
    task["annotations"] = task.pop("predictions")
    assert labelled(json.dumps([task]), 3.0) == WANTED


def test_real_label_studio_exports(exports):
    for entry in json.loads((exports / "expected.json").read_text("utf-8"))["files"][-4:]:
        sheets, expected = read_sheets(exports / entry["path"], None, []), entry["expected"]
        assert [len(sheet.regions) for sheet in sheets] == expected["regions_per_task"]
        assert sorted({r.label for sheet in sheets for r in sheet.regions}) == expected["labels"]
        first = sheets[0].regions[0]
        assert [first.start, first.end] == [expected["first_region"][k] for k in ("start", "end")]
    assert "aapl_5min.csv" in sheets[0].names
