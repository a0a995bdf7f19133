"""Files that people saved from real recorders read as their expected.json says."""

import json

import numpy as np
import pytest

from imubench.core.errors import ImubenchError
from imubench.readers.capture import ReadOptions, read_capture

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
