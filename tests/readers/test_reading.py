import gzip
import io
import subprocess
import sys
import tarfile
import zipfile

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
    table,
    write,
    write_movement,
)

from imubench.core.errors import ImubenchError
from imubench.core.recording import ACC, GYRO, LIN_ACC
from imubench.readers import limits
from imubench.readers.capture import read_capture, read_captures

TIME, VALUES = movement()
PLAIN = table(HEADER, TIME, *VALUES)


def assert_holds(capture, values=VALUES, time=TIME):
    assert_samples(capture, time, values)


@pytest.mark.parametrize(
    "header",
    [
        "t,ax,ay,az,gx,gy,gz",
        "TIMESTAMP,ACCX,ACCY,ACCZ,GYRX,GYRY,GYRZ",
        "seconds,x_acc,y_acc,z_acc,x_gyro,y_gyro,z_gyro",
        "time,x,y,z,gx,gy,gz",
        "Zeit (s),Beschleunigung x,Beschleunigung y,Beschleunigung z,"
        "Drehrate x,Drehrate y,Drehrate z",
        "Temps,Accélération X,Accélération Y,Accélération Z,Gyroscope X,Gyroscope Y,Gyroscope Z",
        "time,accel[x],accel[y],accel[z],gyro[x],gyro[y],gyro[z]",
        "time,X (m/s²),Y (m/s²),Z (m/s²),X (rad/s),Y (rad/s),Z (rad/s)",
        ",Accelerometer,,,Gyroscope,,\ntime,X,Y,Z,X,Y,Z",
        "time,ax,ay,az,wx,wy,wz\ns,m/s2,m/s2,m/s2,rad/s,rad/s,rad/s",
        "stamp,linear_acceleration.x,linear_acceleration.y,linear_acceleration.z,"
        "angular_velocity.x,angular_velocity.y,angular_velocity.z",
    ],
)
def test_reasonable_names(read, header):
    capture = read(table(header, TIME, *VALUES))
    assert capture.channels == ACC + GYRO
    assert_holds(capture)


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        (table("", TIME, *VALUES[:3]), "no header.*--columns", {"columns": XYZ}),
        (table("ax,ay,az", *VALUES[:3]), "--sample-rate", {"sample_rate": 50}),
        (table(XYZ, range(200), *VALUES[:3]), "--time-unit", {"sample_rate": 50}),
        (table(XYZ, TIME, *VALUES[:3] * 400), "--acc-unit", {"acc_unit": "0.0025"}),
        (table("t,ax (g),ay (g),az (g)", TIME, *VALUES[:3]), "look like m/s", {"acc_unit": "m/s2"}),
        (table("t (s),ax,ay,az", TIME * 1000, *VALUES[:3]), "--time-unit", {"time_unit": "ms"}),
        (
            table("t,l_ax,l_ay,l_az,r_ax,r_ay,r_az", TIME, *-VALUES[:3], *VALUES[:3]),
            "several sensors.*--device",
            {"device": "r"},
        ),
        (
            table(
                "t,limb,ax,ay,az",
                TIME.repeat(2),
                ["arm", "leg"] * 200,
                *VALUES[:3].repeat(2, axis=1) * np.tile([1, -1], 200),
            ),
            "alternate",
            {"columns": "device=limb", "device": "arm"},
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_ambiguity_names_the_option_that_settles_it(read, text, message, options):
    with pytest.raises(ImubenchError, match=message):
        read(text)
    assert_holds(read(text, **options), VALUES[:3])


def test_gravity_free_values_near_one_are_not_taken_for_g(read):
    text = table(XYZ, TIME, *VALUES[3:])
    with pytest.raises(ImubenchError, match="--acc-unit"):
        read(text)
    assert read(text, acc_unit="m/s2").channels == LIN_ACC


def test_bare_axes_without_gravity_need_a_sensor(read):
    text = table("time,x,y,z", TIME, *VALUES[3:])
    with pytest.raises(ImubenchError, match="--sensor"):
        read(text)
    assert read(text, sensor="gyro", gyro_unit="rad/s").channels == GYRO


def test_notes_say_where_units_come_from(read):
    header = "time,ax,ay,az,gx (dps),gy (dps),gz (dps)"
    notes = said(read(table(header, TIME, *VALUES[:3] / G, *np.degrees(VALUES[3:]))))
    assert "in g (from the values), gravity included" in notes
    assert "in deg/s (from the header)" in notes


def of_day(seconds):
    return [f"{s // 3600 % 24:02.0f}:{s // 60 % 60:02.0f}:{s % 60:06.3f}" for s in seconds.round(3)]


@pytest.mark.parametrize(
    ("name", "stamps"),
    [
        ("time", of_day(TIME + 86398)),
        ("time", [stamp[3:] for stamp in of_day(TIME + 3598)]),
        (
            "time",
            [
                f"0{1 + (t >= 2)}/03/2025 {s}"
                for t, s in zip(TIME, of_day(TIME + 86398), strict=True)
            ],
        ),
        (
            "time",
            [
                f"03/0{1 + (t >= 2)}/2025 {s}"
                for t, s in zip(TIME, of_day(TIME + 86398), strict=True)
            ],
        ),
        ("time", [f"17 Mar 2025 {stamp} PM" for stamp in of_day(TIME + 7200)]),
        ("time", [f"2025-3-17 9:20:{i // 50}.{i % 50 * 20}" for i in range(200)]),
        ("time", [f"2025-03-17T09:20:0{t:g}+01:00" for t in TIME]),
        ("time", [UNIX + i // 50 for i in range(200)]),
        ("time", [1_500_000_000_000 + 20_000_000 * i for i in range(200)]),
        ("SampleTimeFine", [(2**32 - 10**6 + 20_000 * i) % 2**32 for i in range(200)]),
        ("millis", [(65_000 + 20 * i) % 2**16 for i in range(200)]),
    ],
)
def test_clocks(read, name, stamps):
    capture = read(table(f"{name},ax,ay,az", stamps, *VALUES[:3]))
    assert capture.rate == 50
    assert_holds(capture, VALUES[:3])


def test_whole_seconds_that_begin_part_of_the_way(read):
    stamps = [UNIX + (i + 30) // 50 for i in range(200)]
    assert_holds(read(table(XYZ, stamps, *VALUES[:3])), VALUES[:3])


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        (np.arange(200)[::-1], "reversed"),
        (np.r_[:50, 51, 50, 52:200], "out of order"),
        (np.r_[:50, 49:200], "Repeated stamps: 1 (1 copies"),
    ],
)
def test_order_is_repaired(read, rows, note):
    capture = read(table(HEADER, TIME[rows], *VALUES[:, rows]))
    assert note in said(capture)
    assert_holds(capture)


def test_short_gaps_are_filled_and_long_ones_split(read):
    rows = np.r_[:20, 23:60, 150:200]
    capture = read(table(HEADER, TIME[rows], *VALUES[:, rows]))
    (start, first), (later, second) = capture.recordings()
    assert (start, first.samples, later, second.samples) == (0, 60, 3, 50)
    assert first.signal[:, 21] == pytest.approx(VALUES[:, [19, 23]].mean(axis=1), abs=1e-4)
    assert "resampling: 1" in said(capture)
    assert "split the recording: 1" in said(capture)


def test_a_restarted_clock_is_not_shuffled_in(read):
    capture = read(table(HEADER, np.tile(TIME[:100], 2), *VALUES))
    assert np.hstack([r.signal for _, r in capture.recordings()]) == pytest.approx(VALUES, abs=1e-4)


def test_bursts_give_the_mean_rate(read):
    stamps = np.arange(200) // 4 * 0.08 + np.arange(200) % 4 * 0.001
    assert read(table(HEADER, stamps, *VALUES)).rate == pytest.approx(50, rel=0.02)


def test_slowing_down_filters_first(read):
    time = np.arange(800) / 200
    hum = np.sin(2 * np.pi * 45 * time)
    ((_, piece),) = read(table(XYZ, time, hum, hum, hum + G)).recordings(50)
    assert np.abs(piece.signal[0, 20:-20]).max() < 0.02


@pytest.mark.parametrize("lost", range(2, 62, 3))
def test_a_last_line_cut_short_costs_only_itself(read, lost):
    assert_holds(read(PLAIN[:-lost]), VALUES[:, :-1], TIME[:-1])


def test_damaged_lines_are_counted_until_there_are_too_many(read):
    lines = PLAIN.split("\n")
    lines[100] = lines[100].replace(",", ",x", 1)
    assert "left out: 1, the first being line 101" in said(read("\n".join(lines)))
    lines[100:150] = [line + ",1" for line in lines[100:150]]
    with pytest.raises(ImubenchError, match="line 101"):
        read("\n".join(lines))


def test_sensors_on_alternate_rows(read):
    names = ["ACC", "GYRO"] * 200
    both = VALUES.T.reshape(400, 3).T
    assert_holds(read(table("time,sensor,x,y,z", TIME.repeat(2), names, *both)))


def test_parquet_excel_and_archives(read, tmp_path):
    import pandas as pd

    frame = pd.read_csv(io.StringIO(PLAIN))
    frame["time"] = pd.to_datetime(UNIX * 1000 + np.arange(200) * 20, unit="ms")
    frame.to_parquet(tmp_path / "a.parquet")
    frame.to_excel(tmp_path / "a.xlsx", index=False, startrow=2)
    write(tmp_path / "a.csv.gz", gzip.compress(PLAIN.encode()))
    with tarfile.open(tmp_path / "a.tar.gz", "w:gz") as tar:
        tar.add(tmp_path / "a.parquet", "a.parquet")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("Accelerometer.csv", table("t,X,Y,Z", TIME, *VALUES[:3]))
        archive.writestr("Gyroscope.csv", table("t,X,Y,Z", TIME, *VALUES[3:]))
        archive.writestr("Magnetometer.csv", table("t,X,Y,Z", TIME, *VALUES[:3]))
        archive.writestr("meta/device.csv", "property,value\nversion,1\n")
        archive.writestr("__MACOSX/._Gyroscope.csv", b"\0\5")
    captures = read_captures([tmp_path])
    assert len({capture.name for capture in captures}) == 5
    for capture in captures:
        assert_holds(capture)


def test_files_pair_by_name_and_align_on_their_clock(tmp_path):
    for name, start in (("ana", UNIX), ("ben", UNIX + 1)):
        write(tmp_path / f"{name}_acc.csv", table("t,x,y,z", TIME + start, *VALUES[:3]))
        write(tmp_path / f"{name}_gyro.csv", table("t,x,y,z", TIME[10:] + start, *VALUES[3:, 10:]))
    captures = read_captures([tmp_path])
    assert [capture.name for capture in captures] == ["ana", "ben"]
    assert_holds(captures[1], VALUES[:, 10:], TIME[:-10])
    write(tmp_path / "ben_gyro.csv", table("t,x,y,z", TIME + UNIX + 60, *VALUES[3:]))
    with pytest.raises(ImubenchError, match=r"do not overlap.*14:00:01.*14:01:00"):
        read_captures([tmp_path])


@pytest.mark.parametrize(
    ("about", "sign"), [("ios,false", -1), ("ios,true", 1), ("android,false", 1)]
)
def test_sensor_logger_sign_and_gravity(tmp_path, about, sign):
    gravity = np.zeros((3, 200)) + np.array([[0], [0], [G]])
    stamps = [UNIX * 10**9 + 20_000_000 * i for i in range(200)]
    sensors = {"Accelerometer": sign * (VALUES[:3] - gravity), "Gravity": sign * gravity}
    for name, values in (sensors | {"Gyroscope": VALUES[3:]}).items():
        text = table("time,seconds_elapsed,z,y,x", stamps, TIME, *values[::-1])
        write(tmp_path / f"{name}.csv", text)
    write(tmp_path / "Metadata.csv", f"version,platform,standardisation\n3,{about}")
    assert_holds(
        read_capture([tmp_path]), np.vstack([VALUES[:3], VALUES[:3] - gravity, VALUES[3:]])
    )


def test_limits(read, monkeypatch):
    with pytest.raises(ImubenchError, match="length of a line"):
        read(PLAIN + "1" * 3_000_000)
    with pytest.raises(ImubenchError, match="number of columns"):
        read("1," * 3000)
    with pytest.raises(ImubenchError, match="number of samples"):
        read(table("time (s),ax,ay,az", TIME * 50, *VALUES[:3])).recordings(20_000)
    monkeypatch.setattr(limits, "FILE_BYTES", 10_000)
    with pytest.raises(ImubenchError, match="size in bytes"):
        read(PLAIN)
    with pytest.raises(ImubenchError, match="unpacked size"):
        read(gzip.compress(PLAIN.encode()), "a.csv.gz")


def test_reading_imports_nothing_heavy(tmp_path):
    code = (
        "import sys; from imubench.readers.capture import read_capture; "
        "read_capture(sys.argv[1:]).recordings(); "
        "print({'torch', 'pandas', 'scipy'} & set(sys.modules))"
    )
    path = write_movement(tmp_path / "a.csv")
    assert subprocess.check_output([sys.executable, "-c", code, path], text=True) == "set()\n"


@pytest.mark.parametrize(
    "text",
    [
        "Firmware 1 2 3 4 5 6\n" + PLAIN.replace(",", "\t"),
        PLAIN.replace(",", "  "),
        PLAIN.replace("0.000000", "０．０", 1),
        "".join(f'"{line}"\n' for line in PLAIN.splitlines()),
        table(f"{HEADER},A T (M/S^2)", of_day(TIME), *VALUES, np.abs(VALUES[0])),
        table("," + HEADER, range(200), TIME, *VALUES),
    ],
    ids=["tabs_and_title", "spaces", "fullwidth", "quoted_lines", "magnitude_named_t", "index"],
)
def test_ways_of_saving(read, text):
    assert_holds(read(text))


def test_unix_seconds_under_a_header_of_milliseconds(read):
    with pytest.raises(ImubenchError, match="--time-unit"):
        read(table("epoch (ms),ax,ay,az", TIME * 4 + UNIX, *VALUES[:3]))


def test_a_stray_byte_does_not_garble_labels(read):
    text = table(f"{HEADER},label", TIME, *VALUES, ["équilibre"] * 200)
    assert read(b"S\xe9ance\n" + text.encode()).intervals[0].label == "équilibre"


def test_a_damaged_line_keeps_its_place_where_rows_are_the_clock(read):
    lines = table("ax,ay,az", *VALUES[:3]).split("\n")
    lines[51] = "?!"
    kept = np.r_[:50, 51:200]
    assert_holds(read("\n".join(lines), sample_rate=50), VALUES[:3, kept], TIME[kept])


def test_a_class_named_like_a_sensor_is_read(read):
    assert_holds(read(table("time,x,y,z", TIME, *VALUES[:3]), "ana-light-1.csv"), VALUES[:3])


@pytest.mark.parametrize("header", [XYZ, "time,ax (g),ay (g),az (g)"])
def test_gravity_is_found_on_a_swinging_arm(read, header):
    time = np.arange(1200) / 50
    angle = 1.6 * np.sin(2 * np.pi * time / 1.5)
    swing = np.array([np.sin(angle), 0 * time, np.cos(angle)]) * (1 + 0.2 * np.sin(20 * time))
    capture = read(table(header, time, *swing))
    assert capture.channels == ACC
    assert_holds(capture, swing * G, time)
