import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from imubench.core.errors import ImubenchError
from imubench.core.folds import TEST, TRAIN, UNUSED, VALIDATION
from imubench.core.recording import Dataset, Interval, Recording
from imubench.evaluation.protocols import Chronological, Development, Random, Recordings, Subjects
from imubench.signals.labelling import segment
from imubench.signals.windows import Windows


def segments_of(people, labels="a", groups=None, samples=20):
    recordings = tuple(
        Recording(
            f"r{index}",
            str(person),
            1,
            ("acc_x",),
            np.zeros((1, samples), np.float32),
            (Interval(0, samples, labels[index % len(labels)]),),
            (groups or {}).get(index, ""),
        )
        for index, person in enumerate(people)
    )
    return segment(Dataset(recordings, tuple(sorted(set(labels)))), Windows(4, 2))


def sides_of(values, fold):
    return [set(values[fold == side]) for side in (TRAIN, VALIDATION, TEST)]


@given(
    st.lists(st.integers(1, 30), min_size=2).filter(lambda people: len(set(people)) > 1),
    st.sampled_from([5, 10, None]),
)
def test_no_person_is_on_two_sides_and_each_is_tested_once(people, count):
    segments = segments_of(people)
    folds = Subjects(count).split(segments)
    for fold in folds:
        train, validation, test = sides_of(segments.attribute("subject"), fold)
        assert train
        assert len(train) + len(validation) + len(test) == len(set(people))
    assert ((folds == TEST).sum(axis=0) == 1).all()


def test_people_are_dealt_in_numeric_order():
    segments = segments_of(range(12, 0, -1))
    _, validation, test = sides_of(segments.attribute("subject"), Subjects().split(segments)[0])
    assert (test, validation) == ({"1", "6", "11"}, {"2", "7", "12"})


@pytest.mark.parametrize("protocol", [Subjects(), Recordings()])
def test_copies_stay_on_one_side(protocol):
    segments = segments_of(range(8), groups={0: "copy", 3: "copy"})
    folds = protocol.split(segments)
    np.testing.assert_array_equal(folds[:, segments.source == 0], folds[:, segments.source == 3])


def test_development_never_uses_the_first_folds_test_people():
    segments = segments_of(range(10))
    assert (Development().split(segments)[:, Subjects().split(segments)[0] == TEST] == UNUSED).all()


def test_two_recordings_of_a_class_leave_one_to_train_on():
    segments = segments_of([1] * 6, "abc")
    for fold in Recordings().split(segments):
        assert set(segments.labels[fold == TRAIN]) == {0, 1, 2}
        assert sum(map(len, sides_of(segments.source, fold))) == 6


def test_chronological_sides_follow_each_other_without_overlap():
    segments = segments_of([1], samples=202)
    (fold,) = Chronological().split(segments)
    train, validation, test = (segments.bounds[fold == side] for side in (TRAIN, VALIDATION, TEST))
    assert (len(train), len(validation), len(test)) == (55, 14, 29)
    assert train.max() <= validation.min() < validation.max() <= test.min()


def test_random_split_is_stratified_with_the_papers_sizes():
    segments = segments_of(range(587), "aab", samples=4)
    (fold,) = Random(0.4).split(segments)
    assert np.bincount(segments.labels[fold == TEST]).tolist() == [157, 78]


def test_one_person_cannot_be_held_out():
    with pytest.raises(ImubenchError, match="chronological"):
        Subjects().split(segments_of([1, 1]))
