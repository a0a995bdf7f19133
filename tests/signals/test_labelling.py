import numpy as np
import pytest

from imubench.core.recording import Dataset, Interval, Recording
from imubench.core.segments import stretch
from imubench.core.targets import build
from imubench.datasets.download import fetch
from imubench.plan.compose import load_config
from imubench.signals.labelling import by_person, only, segment, with_idle
from imubench.signals.windows import Windows


def recording(labels, name="r", subject="1"):
    intervals = tuple(Interval(i, i + 1, label) for i, label in enumerate(labels) if label != ".")
    return Recording(
        name, subject, 1, ("acc_x",), np.zeros((1, len(labels)), np.float32), intervals
    )


DATASET = Dataset((recording("bbaa" + "..bb" + "abbb" + "aaa."),), ("a", "b"))


def test_ties_go_to_the_lowest_id_and_none_is_lowest():
    assert segment(DATASET, Windows(4, 4)).labels.tolist() == [0, -1, 1, 0]


def test_last_sample_labels_with_an_idle_class():
    segments = with_idle(segment(DATASET, Windows(4, 4), "last"))
    assert [segments.classes[label] for label in segments.labels] == ["a", "b", "b", "idle"]


def test_other_classes_become_unlabelled():
    assert only(segment(DATASET, Windows(4, 4)), ["b"]).labels.tolist() == [-1, -1, 0, -1]


def test_people_become_classes_in_numeric_order():
    dataset = Dataset((recording("aa", "r", "10"), recording("aa", "s", "9")), ("a",))
    segments = by_person(segment(dataset, Windows(2, 2)))
    assert (segments.classes, segments.labels.tolist()) == (("9", "10"), [1, 0])


def test_a_recording_shorter_than_a_window_is_skipped_and_named(caplog):
    dataset = Dataset((recording("aaa", "stub"), recording("aaaa")), ("a",))
    assert segment(dataset, Windows(4, 4)).source.tolist() == [1]
    assert "Skipped stub" in caplog.text


def test_stretching_averages_down_and_interpolates_up():
    assert stretch(np.array([0.0, 2, 4, 6]), 2).tolist() == [1, 5]
    assert stretch(np.array([0.0, 2]), 3).tolist() == [0, 1, 2]


@pytest.fixture(scope="module")
def packaged(tmp_path_factory):
    config = load_config()
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("IMUBENCH_MIRROR", raising=False)
        patch.setenv("IMUBENCH_CACHE", str(tmp_path_factory.mktemp("cache")))
        datasets = {
            name: build(about["loader"] | {"path": fetch(name, about["source"])})
            for name, about in config["dataset"].items()
            if name in ("hapt", "shoulder")
        }
    return config["task"], datasets


@pytest.mark.parametrize(
    ("name", "windows", "labelled", "classes"),
    [
        ("hapt", 17453, 12750, 12),
        ("hapt-arena", 9070, 9070, 12),
        ("hapt-gaf", None, 7486, 6),
        ("shoulder", 2229, 2229, 7),
    ],
)
def test_published_window_counts(packaged, name, windows, labelled, classes):
    task = packaged[0][name]
    segments = segment(packaged[1][task["dataset"]], build(task["segmentation"]))
    segments = only(segments, task["classes"] or segments.classes)
    assert ((segments.labels >= 0).sum(), len(segments.classes)) == (labelled, classes)
    assert windows in (None, len(segments))
