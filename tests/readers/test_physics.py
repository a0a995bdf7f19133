"""Readings are checked against gravity, and what a file states beats a guess."""

import numpy as np
import pytest
from readers.recording_files import (
    HEADER,
    UNIX,
    XYZ,
    G,
    assert_samples,
    movement,
    said,
    swinging,
    table,
    write,
)

from imubench.core.errors import ImubenchError
from imubench.core.recording import ACC, GYRO, LIN_ACC
from imubench.readers.capture import ReadOptions, read_capture, read_captures
from imubench.readers.time import resampling

TIME, VALUES = swinging()
STATED = "time,ax (m/s2),ay (m/s2),az (m/s2)"
WATCH = ",".join(
    ["time,seconds_elapsed"]
    + [name + axis for name in ("acceleration", "gravity", "rotationRate") for axis in "XYZ"]
)


def in_degrees(values):
    return *values[:3], *np.degrees(values[3:])


@pytest.mark.parametrize("saved", [tuple, in_degrees])
def test_a_slow_turn_tells_the_gyroscopes_unit(read, saved):
    time = np.arange(1000) / 50
    angle = 0.8 * np.sin(0.5 * time)  # at most 23 deg/s, which rad/s could be too
    values = np.array([0 * time, np.sin(angle), np.cos(angle), np.gradient(angle, time), 0 * time])
    values = np.vstack([values[:3] * G, values[3:], 0 * time])
    capture = read(table(HEADER, time, *saved(values)))
    assert "from how gravity turns" in said(capture)
    assert_samples(capture, time, values)


def test_a_bias_at_rest_is_not_taken_for_rad_s(read):
    values = swinging(size=0)[1]
    values[3:] = np.radians(values[3:] + np.array([[0.3], [-0.2], [0.5]]))
    assert_samples(read(table(HEADER, TIME, *in_degrees(values))), TIME, values)


@pytest.mark.parametrize(("row", "bias"), [(5, 0.6), (3, 0.15)], ids=["about_gravity", "small"])
def test_a_bias_that_could_be_either_unit_is_asked(read, row, bias):
    values = swinging(size=0)[1]
    values[row] += bias
    with pytest.raises(ImubenchError, match="--gyro-unit"):
        read(table(HEADER, TIME, *values))


def test_a_header_that_gravity_contradicts_stops_until_the_option_settles_it(read):
    text = table("t,ax,ay,az,gx (dps),gy (dps),gz (dps)", TIME, *VALUES)
    with pytest.raises(ImubenchError, match=r"only rad/s explains.*--gyro-unit"):
        read(text)
    assert_samples(read(text, gyro_unit="rad/s"), TIME, VALUES)
    assert "only rad/s explains" in read(text, gyro_unit="deg/s").warnings[0]


def test_a_gyroscopes_counts_are_not_taken_for_deg_s(read):
    counts = np.degrees(VALUES[3:]) * 16.4
    with pytest.raises(ImubenchError, match=r"one count were roughly 0\.0(01|009)"):
        read(table(HEADER, TIME, *VALUES[:3], *counts))
    text = table(HEADER, TIME, *VALUES[:3], *counts.round())
    with pytest.raises(ImubenchError, match="--gyro-unit"):
        read(text)
    assert_samples(read(text, gyro_unit=str(np.radians(1 / 16.4))), TIME, VALUES, 1e-3)


@pytest.mark.parametrize(
    ("title", "ticks"),
    [
        ("// Update Rate: 50.0Hz\n// Filter Profile: human\n", [""] * 500),
        ("", 200 * np.arange(500)),
        ("", 20_000 * np.arange(500)),
    ],
    ids=["awinda", "wired", "like_a_dot"],
)
def test_xsens_units_in_rad_s_are_not_taken_for_a_dot(read, title, ticks):
    header = "PacketCounter,SampleTimeFine,Acc_X,Acc_Y,Acc_Z,Gyr_X,Gyr_Y,Gyr_Z"
    assert_samples(read(title + table(header, range(500), ticks, *VALUES)), TIME, VALUES)


def test_a_pair_aligns_on_the_sensors_clock_and_not_on_arrival(tmp_path):
    time, values = movement()
    ticks = [790 * 10**15 + 20_000_000 * i for i in range(200)]
    for name, unit, late, rows in (
        ("ACC", "m/s2", 0, values[:3]),
        ("GYRO", "rad/s", 0.4, values[3:]),
    ):
        arrivals = [f"2025-03-04T14:05:{30 + late + t:06.3f}" for t in time]
        header = f"Phone timestamp,sensor timestamp [ns],X [{unit}],Y [{unit}],Z [{unit}]"
        write(tmp_path / f"polar_{name}.txt", table(header, arrivals, ticks, *rows))
    write(tmp_path / "polar_MAGN.txt", table("t,X [G],Y [G],Z [G]", time, *values[:3] / 20))
    write(tmp_path / "polar_HR.txt", "Phone timestamp;HR [bpm]\n2025-03-04T14:05:30.000;70\n")
    assert_samples(read_capture([tmp_path]), time, values)


@pytest.mark.parametrize("late", [0, 0.4])
def test_gravity_finds_a_gyroscope_whose_stamps_are_late(tmp_path, late):
    write(tmp_path / "a_acc.csv", table("t,x,y,z", TIME + UNIX, *VALUES[:3]))
    write(tmp_path / "a_gyro.csv", table("t,x,y,z", TIME + UNIX + late, *VALUES[3:]))
    capture = read_capture([tmp_path])
    assert ("moved a_gyro.csv by -0.40 s" in said(capture)) == bool(late)
    assert_samples(capture, TIME, VALUES)


@pytest.mark.parametrize(("about", "sign"), [("ios,false", -1), ("ios,true", 1)])
@pytest.mark.parametrize("unit", [1, G])
def test_gravity_columns_beat_a_steady_pull_along_the_arm(tmp_path, about, sign, unit):
    linear = movement(seconds=10)[1][:3] / 4 + np.array([[0.9 * G], [0], [-G / 4]])
    stamps = [UNIX * 10**9 + 20_000_000 * i for i in range(500)]
    saved = *sign * linear / unit, *sign * VALUES[:3] / unit, *VALUES[3:]
    write(tmp_path / "WristMotion.csv", table(WATCH, stamps, TIME, *saved))
    raw = table("time,seconds_elapsed,x,y,z", stamps, TIME, *VALUES[:3] / G)
    write(tmp_path / "WatchAccelerometerUncalibrated.csv", raw)
    write(tmp_path / "Metadata.csv", f"version,platform,standardisation\n3,{about}")
    capture = read_capture([tmp_path])
    assert capture.channels == ACC + LIN_ACC + GYRO
    assert_samples(capture, TIME, np.vstack([linear + VALUES[:3], linear, VALUES[3:]]))
    alone = read_capture([tmp_path / "WatchAccelerometerUncalibrated.csv"])
    assert_samples(alone, TIME, sign * VALUES[:3])


def test_gravity_columns_also_show_that_it_is_included(read):
    text = table(f"{XYZ},gravity_x,gravity_y,gravity_z", TIME, *VALUES[:3], *VALUES[:3] / G)
    assert_samples(read(text), TIME, VALUES[:3])


def test_title_rows_give_units_and_the_order_of_dates(read):
    stamps = [f"3/4/2025 14:05:{t:06.3f}" for t in TIME]
    title = "Date format M/d/yyyy\nUnits: acceleration: g, gyroscope: deg/s\n"
    capture = read(title + table(HEADER, stamps, *VALUES[3:] / 10, *VALUES[3:]))
    assert_samples(capture, TIME, np.vstack([VALUES[3:] * G / 10, np.radians(VALUES[3:])]))
    assert np.datetime64(round(capture.clocks[0].zero), "s") == np.datetime64("2025-03-04T14:05")


@pytest.mark.parametrize("factor", [0.5, 1.5])
def test_a_length_at_rest_far_from_1_g_is_a_wrong_scale(read, factor):
    values = swinging(size=0)[1][:3]
    text = table(STATED, TIME, *values * factor)
    with pytest.raises(ImubenchError, match=rf"{factor} g at rest.*--acc-unit"):
        read(text)
    assert_samples(read(text, acc_unit=str(1 / factor)), TIME, values)


def test_counts_with_an_offset(read):
    text = table(XYZ, TIME, *(VALUES[:3] / G * 256 + 512).round())
    with pytest.raises(ImubenchError, match=r"--acc-unit.*--acc-offset"):
        read(text)
    assert "--acc-offset" in read(text, acc_unit="1/256 g").warnings[0]
    capture = read(text, acc_unit="1/256 g", acc_offset=512)
    assert not capture.warnings
    assert_samples(capture, TIME, VALUES[:3], 0.02)


def test_rows_of_zeros_are_gaps(read):
    values = VALUES[:3].copy()
    values[:, 100:250] = values[:, 300] = 0
    capture = read(table(XYZ, TIME, *values))
    (_, first), (start, second) = capture.recordings()
    assert (first.samples, start) == (100, 5)
    assert second.signal == pytest.approx(VALUES[:3, 250:], abs=0.1)
    assert "measure nothing, left out: 151" in said(capture)


def test_decimal_commas_after_a_long_run_of_zeros(read):
    rows = [",".join(f'"{v:.3f}"'.replace(".", ",") for v in row) for row in VALUES[:3].T / G]
    capture = read("\n".join(["ax,ay,az", *["0,0,0"] * 1000, *rows]), sample_rate=50)
    ((start, piece),) = capture.recordings()
    assert start == 20
    assert piece.signal == pytest.approx(VALUES[:3], abs=0.01)


@pytest.mark.parametrize("jitter", [0, 0.015])
def test_bursts_are_evened_out(read, jitter):
    arrivals = 0.1 * np.arange(100) + np.random.default_rng(0).uniform(0, jitter, 100)
    stamps = arrivals.repeat(5) + np.tile(np.arange(5) / 1000, 100)
    capture = read(table(XYZ, stamps, *VALUES[:3]))
    assert "bursts of about 5 samples" in said(capture)
    assert capture.samples()[0] == pytest.approx(TIME, abs=jitter / 2 + 1e-6)


def test_a_tick_that_is_slower_than_the_samples_keeps_their_rate(read):
    capture = read(table(XYZ, TIME // 0.034 * 0.034, *(VALUES[:3] / G).round(2)))
    assert capture.rate == pytest.approx(50, rel=0.034 / 10)  # the ends are known to a tick
    assert np.diff(capture.samples()[0]) == pytest.approx(np.full(499, 0.02), abs=1e-3)


def test_a_sensor_that_really_pauses_keeps_its_stamps(read):
    time, values = swinging(rate=200)
    kept = np.arange(2000) % 100 < 10
    assert_samples(read(table(XYZ, time[kept], *values[:3, kept])), time[kept], values[:3, kept])


def test_the_sensors_clock_beats_stamps_of_arrival(read):
    arrivals = UNIX * 1000 + np.arange(500) // 5 * 100 + np.arange(500) % 5
    capture = read(
        table("epoch,millis,ax,ay,az", arrivals, 9000 + 20 * np.arange(500), *VALUES[:3])
    )
    assert "Time: 'millis'" in said(capture)


@pytest.mark.parametrize(
    ("numbers", "options", "rows", "note"),
    [
        (np.arange(500) * 3 // 2, {}, np.arange(500), "does not rise by 1"),
        (np.r_[:100, 110:510] % 256, {}, np.r_[:100, 110:510], "its jumps are gaps"),
        (np.r_[:100, 110:510], {"columns": "-,acc_x,acc_y,acc_z"}, np.arange(500), "No time"),
        (np.r_[:100, 110:510], {"columns": "skip=packet"}, np.arange(500), "No time"),
        (np.arange(500) * 3 // 2, {"columns": "counter=1"}, np.arange(500) * 3 // 2, "counts the"),
    ],
)
def test_a_packet_number_counts_samples_only_if_it_behaves_so(read, numbers, options, rows, note):
    capture = read(table("packet,ax,ay,az", numbers, *VALUES[:3]), sample_rate=50, **options)
    assert note in said(capture)
    assert_samples(capture, rows / 50, VALUES[:3])


def test_a_folder_decides_whether_a_vigorous_file_has_gravity(tmp_path):
    whirl = 1.5 * G * np.array([np.sin(7 * TIME), np.cos(7 * TIME), np.sin(11 * TIME)])
    path = write(tmp_path / "whirl.csv", table(STATED, TIME, *whirl))
    alone = read_capture([path])
    assert alone.channels == LIN_ACC
    assert "--gravity included" in alone.warnings[0]
    assert not read_capture([path], ReadOptions(gravity="included")).warnings
    write(tmp_path / "calm.csv", table(STATED, TIME, *VALUES[:3]))
    together = read_captures([tmp_path])[1]
    assert (together.channels, together.warnings) == (ACC, ())
    assert "gravity included (as in the other files)" in said(together)


def test_a_long_recording_resamples_in_stretches_as_in_one(read, monkeypatch):
    time, values = swinging(seconds=40, rate=100)
    capture = read(table(HEADER, time, *values))
    whole = capture.samples(25)[1]
    monkeypatch.setattr(resampling, "_STRETCH", 1000)
    assert capture.samples(25)[1] == pytest.approx(whole, abs=2e-3)
