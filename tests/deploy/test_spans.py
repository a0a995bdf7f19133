"""Timed spans and brief classes, from a bundle to the files and words that predict gives."""

import re
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from imubench.cli.main import app
from imubench.core.errors import ImubenchError
from imubench.core.recording import ACC, GYRO, placed
from imubench.deploy import storage
from imubench.deploy.card import Card
from imubench.deploy.example import write_physics_toolbox
from imubench.deploy.familiarity import Familiarity

# A "test" runs from the start of curl to the end of walk.
WHOLE = [("rest", 8), ("curl", 10), ("walk", 8), ("rest", 8)]
BROKEN_OFF = [("curl", 10), ("rest", 8)]
AGREEMENT = {
    "span": "circuit",
    "tests": 3,
    "timed": 1.0,
    "within_half_s": 2 / 3,
    "right_phases": 1.0,
    "false_tests": 0,
    "bias_s": 0.2,
    "limit_low_s": -0.7,
    "limit_high_s": 1.1,
    "icc": 0.95,
    "pairs": [[17, 17.1], [18, 18.7], [20, 19.8]],
}


@pytest.fixture(scope="module")
def timer(bundle):
    words = dict.fromkeys(["task", "model", "description", "run", "protocol", "sensors"], "made-up")
    card = Card(
        **words | {"segmentation": "windows of 2 s", "citation": "", "terms": "", "versions": {}},
        **{"macro_f1": 0.9, "macro_f1_interval": None, "accuracy": 0.9, "recall": {"curl": 0.8}},
        **{"unseen_people": True, "uses_context": False, "caveat": None},
        **{"people": 3, "recordings": 3, "segments": 99, "spans": (AGREEMENT,)},
    )
    spans = {"circuit": {"from": "curl", "to": "walk"}}
    return replace(bundle, card=card, spans=spans, brief=("curl", "walk"))


@pytest.fixture
def predict(perform, tmp_path):
    def run(model, **scripts):
        storage.save(model, tmp_path / "model.imubench")
        for name, script in scripts.items():
            write_physics_toolbox(tmp_path / "in" / f"{name}.csv", perform(script).signal, 50.0)
        paths = [str(tmp_path / name) for name in ("model.imubench", "in", "out")]
        return CliRunner().invoke(app, ["predict", *paths[:2], "-o", paths[2]])

    return run


def test_each_test_gets_its_time_and_phases_and_an_incomplete_one_none(timer, perform):
    prediction = timer.predict_array(perform(WHOLE * 2 + BROKEN_OFF).signal.T, 50)
    rows = [row for row in prediction.summary if row["label"] == "circuit"]
    assert [row["kind"] for row in rows] == ["span", "span", "incomplete"]
    assert [row["duration_s"] for row in rows] == [pytest.approx(18, abs=1.5)] * 2 + [None]
    second = [row["phase"] for row in prediction.spans if row["number"] == 2]
    assert second == [None, "curl", "walk"]
    notes = [row["note"] for row in prediction.spans if not row["phase"]]
    assert notes == [None, None, "No walk before the recording stops."]


def test_a_brief_class_is_timed_whatever_its_name(timer, perform):
    summary = timer.predict_array(perform(WHOLE).signal.T, 50).summary
    timed = {(row["kind"], row["label"]): row["duration_s"] for row in summary}
    assert timed["brief", "curl"] == pytest.approx(10, abs=1.5)
    assert ("brief", "walk") not in timed
    assert ("walk", "walk") in timed


def test_a_test_is_not_timed_across_a_gap(timer, perform, tmp_path):
    write_physics_toolbox(file := tmp_path / "gap.csv", perform(WHOLE).signal, 50.0)
    lines = file.read_text().splitlines()
    file.write_text("\n".join(lines[:700] + lines[1100:]))
    assert [span.fault[:7] for span in timer.predict(file).recordings[0].spans] == [
        "No walk",
        "No curl",
    ]


def test_a_folder_gets_a_line_for_each_recording(timer, predict):
    lines = predict(timer, anna=WHOLE, ben=BROKEN_OFF, cleo=[("rest", 9)]).stdout.splitlines()
    assert re.fullmatch(r"anna: circuit 1\d\.\d s; 5 × curl", lines[0])
    assert lines[1:3] == ["ben: circuit incomplete; 5 × curl", "cleo: no circuit found"]
    assert lines[3].startswith("Wrote report.html")


def test_the_report_holds_everything_and_needs_nothing(timer, predict, tmp_path):
    odd = replace(timer, classes=("curl", "<script>", "walk"))
    assert "circuit at 26.5 s: incomplete" in predict(odd, anna=WHOLE[:3] + BROKEN_OFF).stdout
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    for part in ("data:image/png", "Repetitions", "No walk before", "not a medical device"):
        assert part in page
    assert "limits of agreement are -0.70 to +1.10 s, and ICC(2,1) is 0.950" in page
    assert "Bland-Altman plot of circuit" in page
    assert "<script" not in page
    assert all(re.match("data:|#", link) for link in re.findall(r'(?:src|href)="(.*?)"', page))


def test_the_card_gives_the_agreement_with_its_plot(timer):
    files = timer.card.files()
    assert "bias is +0.20 s" in files["MODEL_CARD.md"]
    assert "(bland-altman-1.svg)" in files["MODEL_CARD.md"]
    assert files["bland-altman-1.svg"].startswith("<svg")


def test_files_join_by_the_bundles_placements_and_a_missing_one_is_named(bundle, perform, tmp_path):
    channels = placed("thigh", ACC) + placed("wrist", GYRO)
    ranges = {
        f"thigh.{name}": at for name, at in bundle.familiarity.ranges.items() if "acc" in name
    }
    worn = replace(bundle, channels=channels, familiarity=Familiarity(ranges))
    for place in ("thigh", "wrist"):
        write_physics_toolbox(tmp_path / f"anna-{place}.csv", perform(WHOLE).signal, 50.0)
    prediction = worn.predict(tmp_path)
    assert [row["label"] for row in prediction.timeline] == [label for label, _ in WHOLE]
    prediction.write(tmp_path / "out")
    with pytest.raises(ImubenchError, match="lacks the placement thigh"):
        worn.predict_array(perform(WHOLE).signal.T, 50, placed("wrist", ACC + GYRO))
    (tmp_path / "anna-wrist.csv").unlink()
    with pytest.raises(ImubenchError, match="wrist"):
        worn.predict(tmp_path / "anna-thigh.csv")
