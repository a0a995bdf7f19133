"""A known signal reads back from any dialect, and damage gives a result or a clear error."""

import gzip
import io
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from readers.recording_files import HEADER, G, movement, table, write

from imubench.core.errors import ImubenchError
from imubench.readers.capture import read_capture
from imubench.readers.labels.label_files import read_sheets

TIME, VALUES = movement(seconds=2)
CLOCKS = {
    "time": lambda t: f"{t + 2.5:.3f}",
    "Time (ms)": lambda t: f"{t * 1000:.0f}",
    "timestamp": lambda t: f"{1_742_220_000_000 + round(t * 1000)}",
    "date": lambda t: f"2025-03-17 09:20:{t:06.3f}",
    "clock": lambda t: f"09:20:{t:06.3f}".replace(".", ":"),
}


def zipped(content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("a.csv"), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


PACKERS = [bytes, lambda content: gzip.compress(content, mtime=0), zipped]


@st.composite
def dialects(draw):
    def pick(*choices):
        return draw(st.sampled_from(choices))

    separator, mark = pick(",.", ";,", ";.", "\t.", "\t,", "|.", (", ", "."))
    encoding = pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")
    minus = "-" if encoding == "cp1252" else pick("-", "−")
    form, quote, clock = pick(".6f", ".8E", "+.6f"), pick("", '"'), pick(*CLOCKS)
    acc, per_acc = pick(("", 1), ("", G), (" (g)", G), (" [m/s²]", 1), ("_mg", G / 1000))
    gyro, per_gyro = pick(("", 1), ("", np.pi / 180), (" (°/s)", np.pi / 180), (" (rad/s)", 1))
    style, case = pick("{}_{}", "{}{}", "{1} {0}"), pick(str, str.upper, str.title)
    names = [style.format(s, a) + u for s, u in (("acc", acc), ("gyro", gyro)) for a in "xyz"]
    scaled = np.vstack([VALUES[:3] / per_acc, VALUES[3:] / per_gyro])
    rows = [[case(name) for name in (clock, *names)]] + [
        [CLOCKS[clock](t).replace(".", mark)]
        + [format(value, form).replace(".", mark).replace("-", minus) for value in values]
        for t, values in zip(TIME, scaled.T, strict=True)
    ]
    order, trailing = draw(st.permutations(range(7))), pick("", separator)
    lines = [separator.join(quote + row[i] + quote for i in order) + trailing for row in rows]
    lines.insert(draw(st.integers(0, 100)), pick("", separator * 6))
    titles = pick([], ["Séance 3"], [f"sep={separator[0]}"], ["# rate: 200 Hz", "", "# v1.2"])
    end = pick("\n", "\r\n", "\r")
    return pick(*PACKERS)((end.join(titles + lines) + pick(end, "")).encode(encoding))


@settings(max_examples=80)
@given(dialects())
def test_any_dialect_reads_back(tmp_path_factory, content):
    capture = read_capture([write(tmp_path_factory.getbasetemp() / "dialect.csv", content)])
    time, values = capture.samples()
    assert time == pytest.approx(TIME, abs=1e-5)
    assert values == pytest.approx(VALUES, abs=1e-4)


def damaged(content, random):
    content = bytearray(content)
    for _ in range(random.integers(1, 6)):
        at = random.integers(0, random.choice([80, len(content)]) + 1)
        junk = [random.bytes(3), b"", b'"', b"\n", b",", b"e99", b"-", b"9" * 30, b"\0", b"["]
        content[at : at + random.choice([0, 1, 5, 300])] = junk[random.integers(len(junk))]
    return bytes(content)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("clock", CLOCKS)
def test_damage_gives_a_result_or_a_clear_error(tmp_path, clock, rounds=40):
    content = table(HEADER.replace("time", clock), map(CLOCKS[clock], TIME), *VALUES).encode()
    random, results = np.random.default_rng(0), 0
    for turn in range(rounds):
        pack = PACKERS[turn % 3] if turn % 4 == 0 else bytes
        path = write(tmp_path / "broken.csv", damaged(pack(content), random))
        try:
            pieces = read_capture([path]).recordings()
        except ImubenchError as error:
            assert "broken" in str(error)
        else:
            results += 1
            assert all(np.isfinite(piece.signal).all() for _, piece in pieces)
    assert results


@pytest.mark.parametrize(
    "content",
    [
        b"file,start,end,label\n" + b"a.csv,1.5,2.5,walk\n" * 9,
        b'[{"id": 1, "data": {"csv": "a.csv"}, "annotations": [{"result": [{"value": '
        b'{"start": 1, "end": 2, "timeserieslabels": ["walk"]}}]}]}]',
    ],
    ids=["intervals", "label_studio"],
)
def test_damaged_labels_give_a_result_or_a_clear_error(tmp_path, content, rounds=100):
    random = np.random.default_rng(0)
    for _ in range(rounds):
        try:
            assert read_sheets(write(tmp_path / "broken", damaged(content, random)), None, [])
        except ImubenchError as error:
            assert "broken" in str(error)
