"""Several sensors on one body are joined on their clocks."""

import json
from pathlib import Path

import numpy as np
import pytest
from readers.commands import added, config, refusal, run
from readers.recording_files import UNIX, XYZ, assert_samples, said, table, write

from imubench.core.errors import ImubenchError
from imubench.core.recording import ACC, placed
from imubench.readers.capture import ReadOptions, read_captures
from imubench.readers.folder import load

pytestmark = pytest.mark.usefixtures("in_tmp_path")

BOTH = ("thigh", "wrist")
CHANNELS = placed("thigh", ACC) + placed("wrist", ACC)
PATTERN = "{subject}-{label}-*-{placement}"
ADD = ("add", "mine", "data", "--pattern", PATTERN)
TIME = np.arange(300) / 50


def signal(time, phase=0.0):
    return np.array([np.sin(3 * time + phase), np.cos(5 * time + phase), 9.8 + np.sin(time)])


def wear(name, start=0.0, rate=50, phase=0.0, origin=UNIX):
    """A sensor that starts `start` seconds into a movement that all of them feel."""
    time = start + np.arange(6 * rate) / rate
    return write(Path(name), table(XYZ, origin + time, *signal(time, phase)))


def study(places=BOTH):
    names = [f"{person}-{label}-1" for person in ("ana", "ben") for label in ("sit", "walk")]
    for phase, name in enumerate(names):
        wear(f"data/{name}-{places[0]}.csv", phase=phase)
        wear(f"data/{name}-{places[1]}.csv", start=0.5, rate=47, phase=phase)
    return names


def spans(recording):
    return [(round(i.start_s, 2), round(i.end_s, 2), i.label) for i in recording.intervals]


def test_files_that_differ_in_placement_join_on_their_clocks():
    names = study()
    assert "Placements: thigh (acc), wrist (acc)" in run(*ADD)
    assert tuple(config("dataset")["channels"]) == CHANNELS
    recordings = added().recordings
    assert [recording.name for recording in recordings] == names
    felt = signal(0.5 + np.arange(275) / 50)
    assert recordings[0].signal == pytest.approx(np.vstack([felt, felt]), abs=0.005)
    assert spans(recordings[0]) == [(0, 5.5, "sit")]


@pytest.mark.parametrize(
    ("pattern", "name", "places"),
    [
        (PATTERN, "ana-walk-1-{}.csv", ("Left-Wrist", "right-wrist")),
        ("{placement}/{subject}_{label}_{placement}", "{0}/ana_walk_{0}.csv", BOTH),
        ("{subject}-{label}-{placement}", "ana-walk-{}/Accelerometer.csv", BOTH),
    ],
)
def test_where_a_placement_may_stand(pattern, name, places):
    for place in places:
        wear(f"data/{name.format(place)}")
    (recording,) = load("data", pattern).recordings
    assert recording.channels[::3] == tuple(f"{p.lower().replace('-', '_')}.acc_x" for p in places)


def test_add_says_what_became_of_missing_and_rare_placements(caplog):
    study()
    Path("data/ben-sit-1-wrist.csv").unlink()
    wear("data/ana-walk-1-ankle.csv")
    run(*ADD)
    assert "Left out, as lacking the wrist: ben-sit-1." in caplog.text
    assert "Under half of the recordings have ankle" in caplog.text
    assert [recording.channels for recording in added().recordings] == [CHANNELS] * 3
    run(*ADD, "--placements", "thigh")
    assert [recording.channels for recording in added().recordings] == [CHANNELS[:3]] * 4


def test_a_dataset_file_with_plain_channels_keeps_its_wildcard():
    study()
    assert [r.channels for r in load("data", PATTERN, channels=ACC).recordings] == [ACC] * 8


def test_labels_follow_the_file_that_they_name():
    study()
    rows = ["ana-sit-1-thigh.csv", "ana-walk-1-wrist.csv", "ben-sit-1"]
    write(Path("l.csv"), "file,start_s,end_s,label\n" + "".join(f"{r},1,3,hop\n" for r in rows))
    found = [spans(r) for r in load("data", PATTERN, "l.csv").recordings]
    assert found == [[(0.5, 2.5, "hop")], [(1, 3, "hop")], [(1, 3, "hop")], [(0, 5.5, "walk")]]


def test_joined_recordings_come_back_through_label_studio():
    study()
    run("label", "data", "-o", "out", "--classes", "hop", "--placements", "thigh,wrist")
    (task,) = json.loads(Path("out/ana-sit-1.import.json").read_text())
    region = {"value": {"start": 1, "end": 3, "timeserieslabels": ["hop"]}}
    write(Path("export.json"), json.dumps([task | {"annotations": [{"result": [region]}]}]))
    assert spans(load("data", PATTERN, "export.json").recordings[0]) == [(1, 3, "hop")]


def in_rows():
    time = np.append(TIME, TIME + 0.5)
    order = np.argsort(time, kind="stable")
    devices = np.repeat(["Thigh", "Wrist"], 300)[order]
    return table("time,device,ax,ay,az", time[order], devices, *signal(time[order]))


def in_columns():
    header = ",".join(f"{at}_{name}" for at in BOTH for name in ("time", "ax", "ay", "az"))
    return table(header, TIME, *signal(TIME), TIME + 0.5, *signal(TIME + 0.5))


@pytest.mark.parametrize("text", [in_rows(), in_columns()], ids=["rows", "columns"])
def test_a_files_devices_join_on_their_clocks(text):
    write(Path("data/ana-walk.csv"), text)
    felt = np.vstack([signal(TIME[25:])] * 2)
    (recording,) = load("data", "{subject}-{label}").recordings
    assert recording.channels == CHANNELS
    assert recording.signal == pytest.approx(felt, abs=1e-4)
    assert "thigh.acc_x" in run("inspect", "data")
    run("convert", "data", "-o", "both.csv", "--placements", "thigh,wrist")
    assert_samples(read_captures([Path("both.csv")], placements=BOTH)[0], TIME[:-25], felt)
    (wrist,) = read_captures([Path("data")], ReadOptions(device="wrist"))
    assert_samples(wrist, TIME, signal(TIME + 0.5))


@pytest.mark.parametrize(
    ("names", "places"),
    [
        ("left_foot_acc_{} right_foot_acc_{}", ("left_foot", "right_foot")),
        ("a{}1 a{}2", ("sensor_1", "sensor_2")),
        ("IMU_thigh_Accel_{}_CAL IMU_shank_Accel_{}_CAL", ("thigh", "shank")),
    ],
)
def test_devices_are_named_by_what_tells_their_columns_apart(names, places):
    header = ",".join(["time", *(name.format(axis) for name in names.split() for axis in "xyz")])
    path = write(Path("a.csv"), table(header, TIME, *signal(TIME), *signal(TIME, 1)))
    (capture,) = read_captures([path], join_devices=True)
    assert capture.channels == placed(places[0], ACC) + placed(places[1], ACC)


def test_a_bundles_placements_join_files_and_refuse_a_missing_one():
    names = study()
    wear("data/ana-sit-1-ankle.csv")
    captures = read_captures([Path("data")], placements=BOTH[::-1])
    assert [capture.name for capture in captures] == names
    assert captures[0].channels == CHANNELS[3:] + CHANNELS[:3]
    assert "Not needed: ana-sit-1-ankle.csv" in said(captures[0])
    assert len(read_captures([Path("data")], placements=["wrist"])) == 4
    Path("data/ben-sit-1-wrist.csv").unlink()
    for wanted in (BOTH, ["wrist"]):
        with pytest.raises(ImubenchError, match=r"ben-sit-1.* lacks the placement wrist"):
            read_captures([Path("data")], placements=wanted)


@pytest.mark.parametrize("name", ["walk1{}.csv", "{}/walk.csv", "walk_{}_acc.csv", "{}.csv"])
def test_where_a_bundles_placement_may_stand(name):
    paths = [wear(name.format(place.title())) for place in BOTH]
    assert [capture.channels for capture in read_captures(paths, placements=BOTH)] == [CHANNELS]


@pytest.mark.parametrize("name", ["arm/ana-thigh.csv", "warmup-forearm.csv"])
def test_another_placement_is_not_taken_for_the_bundles(name):
    with pytest.raises(ImubenchError, match="lacks the placement arm"):
        read_captures([wear(name)], placements=["arm"])


def test_one_placement_takes_a_file_that_names_none_with_a_warning():
    (capture,) = read_captures([wear("monday.csv")], placements=["thigh"])
    assert capture.channels == CHANNELS[:3]
    assert capture.warnings == ("its name gives no placement, so it is taken as the thigh.",)


def test_serial_numbers_become_placements_by_the_option():
    study(("MT_00B421E6", "MT_00B421ED"))
    with pytest.raises(ImubenchError, match="--placements thigh=NAME"):
        read_captures([Path("data")], placements=BOTH)
    options = ReadOptions(placements="thigh=21E6,wrist=21ED")
    assert [c.channels for c in read_captures([Path("data")], options, BOTH)] == [CHANNELS] * 4
    run(*ADD, "--placements", options.placements)
    assert [recording.channels for recording in added().recordings] == [CHANNELS] * 4


def test_clocks_that_disagree_are_told(caplog):
    study()
    wear("data/ana-sit-1-wrist.csv", start=3)
    run(*ADD)
    assert "share only 2.98 s of 5.98 s" in caplog.text
    wear("data/ana-sit-1-wrist.csv", start=3600)
    assert "do not overlap in time" in refusal(*ADD)
    run(*ADD, "--skip-unreadable")
    assert len(added().recordings) == 3


def test_files_without_a_clock_are_not_joined_by_row():
    for place, rows in zip(BOTH, (300, 290), strict=True):
        write(Path(f"data/a-{place}.csv"), table("ax,ay,az", *signal(TIME[:rows])))
    with pytest.raises(ImubenchError, match="nothing aligns them"):
        read_captures([Path("data")], ReadOptions(sample_rate=50), BOTH)
