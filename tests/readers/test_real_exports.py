"""Files that people saved from real recorders read as their expected.json says."""

import json
import re

import numpy as np
import pytest
from readers.commands import added, config, refusal, run

from imubench.core.errors import ImubenchError
from imubench.readers.capture import ReadOptions, read_capture, read_captures

RECORDERS = (
    "physics_toolbox phyphox sensor_logger metawear shimmer xsens_dot ios_sensorlog androsensor "
    "actigraph axivity xio witmotion"
)


def cases(exports, recorder):
    for entry in json.loads((exports / "expected.json").read_text("utf-8"))["files"]:
        if entry["path"].startswith(f"{recorder}/"):
            devices = entry["expected"].get("per_device", {None: entry["expected"]})
            for device, expected in devices.items():
                yield exports / entry["path"], ReadOptions(device=device), expected


@pytest.mark.parametrize("recorder", RECORDERS.split())
def test_reads_as_expected(exports, recorder):
    found = list(cases(exports, recorder))
    assert found
    for path, options, expected in found:
        capture = read_capture([path], options)
        streams = {stream.sensor: stream for stream in capture.streams}
        time, _ = capture.samples()
        assert capture.rows == expected["data_rows"], path
        assert time[0] == 0
        assert (np.diff(time) > 0).all()
        slack = expected["median_positive_step_s"] if expected["repeated_timestamps"] else 1e-3
        assert time[-1] == pytest.approx(expected["duration_s"], abs=slack), path
        assert ("gyro" in streams) == ("gyro" in expected["sensors"])
        if "gyro" in streams:
            assert streams["gyro"].unit == expected["gyro_unit"]
            first = streams["gyro"].values[:, 0]
            assert first == pytest.approx(expected["first_gyro_rads"], abs=1e-5)
        if "acc" in expected["sensors"]:
            assert ("acc" in streams) == expected["gravity_included"], path
            acc = capture.streams[0]
            assert acc.unit == expected["acc_unit"]
            assert acc.values[:, 0] == pytest.approx(expected["first_acc_ms2"], abs=1e-5)
            size = np.median(np.linalg.norm(acc.values, axis=0))
            assert size == pytest.approx(expected["median_acc_norm_ms2"], rel=0.02, abs=2e-3)
        if repeats := expected["repeated_timestamps"]:
            assert f"Repeated stamps: {repeats} " in " ".join(capture.notes)
        assert len(capture.recordings()) == 1


def test_two_devices_need_a_choice(exports):
    with pytest.raises(ImubenchError, match=r"2 devices.*--device"):
        read_capture([exports / "witmotion/two_devices.txt"])


def test_separate_files_align_on_their_clock(exports):
    capture = read_capture([exports / "metawear"])
    _, signal = capture.samples()
    assert capture.rate == 25
    assert np.degrees(signal[3:, 0]) == pytest.approx([2.622, -8.110, -4.024], abs=1e-3)


def assert_as_expected(capture, expected):
    streams = {stream.sensor: stream for stream in capture.streams}
    assert capture.rows == expected["data_rows"]
    assert not capture.warnings
    if "rate_hz" in expected:
        assert capture.rate == expected["rate_hz"]
    else:
        assert capture.duration_s == pytest.approx(expected["duration_s"], abs=5e-3)
    assert ("gyro" in streams) == bool(expected["first_gyro_rads"])
    first = [*expected["first_acc_ms2"], *expected.get("first_lin_acc_ms2", ())]
    first += expected["first_gyro_rads"] or []
    assert capture.samples()[1][:, 0] == pytest.approx(first, abs=2e-4)


def test_binary_files_read_as_other_readers_have_them(exports):
    for entry in json.loads((exports / "binary/expected.json").read_text("utf-8")):
        assert_as_expected(read_capture([exports / "binary" / entry["file"]]), entry["expected"])


def test_troubles_read_as_expected_with_and_without_their_options(exports):
    entries = json.loads((exports / "troubles/expected.json").read_text("utf-8"))["files"]
    entries = [entry for entry in entries if "data_rows" in entry["expected"]]
    assert len(entries) == 19
    for entry in entries:
        flags, values = entry["options"][::2], entry["options"][1::2]
        given = {
            flag[2:].replace("-", "_"): float(value) if "rate" in flag else value
            for flag, value in zip(flags, values, strict=True)
        }
        needed = entry["path"].startswith(("xio", "apdm"))
        for options in [given] if needed else [given, {}]:
            capture = read_captures([exports / "troubles" / entry["path"]], ReadOptions(**options))[
                0
            ]
            assert_as_expected(capture, entry["expected"])


@pytest.mark.usefixtures("in_tmp_path")
def test_troubles_that_stopped_a_command(exports):
    troubles = exports / "troubles"
    counts = refusal("inspect", str(troubles / "actigraph/epoch_counts.csv"))
    assert re.search("counts per epoch.*export raw data", counts)
    run("add", "mine", str(troubles / "folder_consensus"), "--pattern", "{subject}-{label}-*")
    assert (len(added().recordings), config("task")["filter"]["rate"]) == (6, 50)
    assert config("dataset")["channels"] == ["acc_x", "acc_y", "acc_z"]
    dated = str(troubles / "actigraph/month_first")
    run("add", "mine", dated, "--labels", f"{dated}.labels.csv")
    assert [interval.start_s for interval in added().recordings[0].intervals] == [1, 15]


def test_troubles_in_time(exports):
    zeros = read_capture([exports / "troubles/actigraph/idle_zeros.csv"])
    assert zeros.runs.round(1).tolist() == [[0, 15], [25, 40]]
    bursts = read_capture([exports / "troubles/ble/bursts.csv"])
    assert bursts.samples(50)[1] == pytest.approx(bursts.streams[0].values, abs=1e-3)
