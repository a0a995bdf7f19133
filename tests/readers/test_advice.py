"""What a refusal advises works when it is followed on the command line."""

import shlex
from pathlib import Path

import numpy as np
import pytest
from readers.commands import advice, refusal, run
from readers.recording_files import HEADER, UNIX, XYZ, G, movement, table, write

pytestmark = pytest.mark.usefixtures("in_tmp_path")

TIME, VALUES = movement()
ACC, TWICE = VALUES[:3], np.hstack([VALUES[:3], -VALUES[:3]])
CONVERT = ("convert", "a.csv", "-o", "out.csv")
EXAMPLES = {
    "no_header": table("", TIME, *ACC),
    "no_axes": table("time,one,two,three", TIME, *ACC),
    "people": table(f"{XYZ},user", np.tile(TIME, 2), *TWICE, np.repeat(["Ana B", "Ben"], 200)),
    "device_rows": table(f"{XYZ},device", np.tile(TIME, 2), *TWICE, np.repeat(["7 (a)", "8"], 200)),
    "device_columns": table("t,L ax,L ay,L az,R ax,R ay,R az", TIME, *ACC, *-ACC),
    "same_names": table("t,ax,ay,az,ax,ay,az", TIME, *ACC, *-ACC),
}
HOPS = np.arange(400) // 2 + 200 * (np.arange(400) % 2)
INTERLEAVED = table(
    "t (s),ax,ay,az,leg", np.append(TIME, TIME + 2)[HOPS], *TWICE[:, HOPS], "lr" * 200
)
OPTIONS = [
    (table(XYZ, [5] * 200, *ACC), "--columns -,acc_x,acc_y,acc_z --sample-rate 50"),
    (table(XYZ, ["14:05"] * 200, *ACC), "--columns -,acc_x,acc_y,acc_z --sample-rate 50"),
    (table("when,ax,ay,az", TIME, *ACC), "--columns time=when"),
    (table("t (min),ax,ay,az", TIME * 1000, *ACC), "--time-unit ms"),
    (table("t (ms),ax,ay,az", TIME + UNIX, *ACC), "--time-unit s"),
    (table("t,ax (g),ay (mg),az (g)", TIME, *ACC / G), "--acc-unit g"),
    (table("t,ax (g),ay (g),az (g)", TIME, *ACC / G * 4096), "--acc-unit '1/4096 g'"),
    (table(HEADER, TIME, *ACC, *VALUES[3:] * 10_000), "--gyro-unit 0.0001"),
    (table("t,x,y,z", TIME, *ACC * 400), "--sensor acc --acc-unit 0.0025"),
    (table("t,ax,ay,az,fixed ax,fixed ay,fixed az", TIME, *-ACC, *ACC), "--device fixed"),
    (INTERLEAVED, "--columns device=leg --device l"),
]


def assert_converted():
    found = np.loadtxt("out.csv", delimiter=",", skiprows=1).T
    assert found[:4] == pytest.approx(np.vstack([TIME, ACC]), abs=1e-3)


@pytest.mark.parametrize("case", EXAMPLES)
def test_the_example_in_a_message_works_as_written(case):
    write(Path("a.csv"), EXAMPLES[case])
    run(*CONVERT, *advice(*CONVERT))
    assert_converted()


@pytest.mark.parametrize("case", ["device_rows", "device_columns", "same_names"])
def test_the_advice_to_join_devices_works_as_written(case):
    write(Path("a.csv"), EXAMPLES[case])
    run(*CONVERT, *advice(*CONVERT, after="join them with"))
    assert Path("out.csv").read_text().partition("\n")[0].count(".acc_x") == 2
    assert_converted()


@pytest.mark.parametrize(("case", "option"), [("people", "--subject"), ("device_rows", "--device")])
def test_a_wrong_name_gets_an_example_that_works(case, option):
    write(Path("a.csv"), EXAMPLES[case])
    run(*CONVERT, *advice(*CONVERT, option, "nobody"))
    assert_converted()


@pytest.mark.parametrize(("text", "options"), OPTIONS, ids=[options for _, options in OPTIONS])
def test_each_message_names_the_next_option_that_is_needed(text, options):
    write(Path("a.csv"), text)
    words = shlex.split(options)
    for given in range(0, len(words), 2):
        assert words[given] in refusal(*CONVERT, *words[:given])
    run(*CONVERT, *words)
    assert_converted()


def test_a_column_that_names_no_devices_can_be_skipped():
    write(Path("a.csv"), table(f"{XYZ},type", TIME, *ACC, np.repeat(["slow", "fast"], 100)))
    assert "--columns skip=NAME" in refusal("inspect", "a.csv")
    run(*CONVERT, "--columns", "skip=type")
    assert_converted()


def test_labels_that_miss_by_the_order_of_dates_name_its_option():
    stamps = [f"3/4/2025 14:05:{t:06.3f}" for t in TIME]
    write(Path("data/a.csv"), table(XYZ, stamps, *ACC))
    write(Path("l.csv"), "start,end,label\n2025-03-04 14:05:00,2025-03-04 14:05:02,walk\n")
    add = ("add", "mine", "data", "--labels", "l.csv")
    assert "--date-order" in refusal(*add)
    assert "walk" in run(*add, "--date-order", "mdy")
