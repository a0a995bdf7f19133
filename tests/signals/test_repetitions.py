"""The repetition segmenter and the counter, on sets whose repetitions are known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from imubench.core.errors import ImubenchError
from imubench.core.recording import ACC, GRAVITY, GYRO, Interval, Recording, placed
from imubench.signals.counting import count_repetitions
from imubench.signals.repetitions import Repetitions


def arm_raises(*steps, rate=50.0):
    """A positive step is a raise of that many seconds, and a negative one is a rest."""
    angle = np.concatenate(
        [
            (step > 0) * 0.6 * (1 - np.cos(np.linspace(0, 2 * np.pi, round(abs(step) * rate))))
            for step in steps
        ]
    )
    still = np.zeros_like(angle)
    acc = GRAVITY * np.array([np.sin(angle), still, np.cos(angle)])
    signal = np.vstack([acc, [still, np.gradient(angle) * rate, still]])
    signal += np.random.default_rng(0).normal(0, 0.02, signal.shape)
    return Recording("set", "1", rate, ACC + GYRO, signal.astype(np.float32))


def count(recording):
    return count_repetitions(recording.signal, recording.rate, recording.channels)


@pytest.mark.parametrize("channels", [ACC + GYRO, ACC, GYRO])
def test_a_segment_is_one_whole_repetition(channels):
    bounds = Repetitions().cut(arm_raises(*[2] * 7).select(channels))
    expected = [[100 * n, 100 * (n + 1)] for n in range(7)]
    np.testing.assert_allclose(bounds, expected, atol=8)


def test_segments_leave_rests_out():
    bounds = Repetitions().cut(arm_raises(-8, 2, 2, 2, -8, 2, 2, 2, -8))
    np.testing.assert_allclose(bounds.mean(axis=1) / 50, [9, 11, 13, 23, 25, 27], atol=0.5)


def test_segments_ignore_labels_and_stated_counts():
    recording = arm_raises(*[2] * 7)
    labelled = replace(recording, intervals=(Interval(0, 4, "squat", repetitions=20),))
    np.testing.assert_array_equal(Repetitions().cut(labelled), Repetitions().cut(recording))


def test_a_dead_gyroscope_falls_back_to_the_accelerometer():
    recording = arm_raises(*[2] * 7)
    recording.signal[3:] = 0
    assert len(Repetitions().cut(recording)) == 7


def test_a_length_below_two_is_refused():
    with pytest.raises(ImubenchError, match="2 or more"):
        Repetitions(length=1)


@pytest.mark.parametrize("repetitions", [2, 3, 5, 9, 11, 19, 21, 47])
@pytest.mark.parametrize("seconds", [0.8, 2, 5])
def test_no_count_or_tempo_is_favoured(repetitions, seconds):
    assert count(arm_raises(*[seconds] * repetitions)) == repetitions


@pytest.mark.parametrize("rate", [12.5, 25, 96.3, 400])
def test_the_count_holds_at_any_rate_and_orientation(rate):
    recording = arm_raises(*[2] * 13, rate=rate).select(ACC)
    turned = Rotation.from_rotvec([1, -2, 0.5]).as_matrix() @ recording.signal
    assert count(replace(recording, signal=turned)) == 13


def test_the_count_follows_someone_who_tires():
    assert count(arm_raises(*np.linspace(1.8, 2.8, 16))) == 16


def test_rests_are_not_counted():
    assert count(arm_raises(-15, *[2] * 6, -6, *[2] * 6, -15)) == 12


@pytest.mark.parametrize("samples", [0, 1, 20, 1000])
@pytest.mark.parametrize("noise", [0, 0.01])
def test_a_still_or_short_recording_has_no_repetitions(samples, noise):
    signal = np.random.default_rng(0).normal(5, noise, (6, samples)).astype(np.float32)
    recording = Recording("still", "1", 50.0, ACC + GYRO, signal)
    assert Repetitions().cut(recording).shape == (0, 2)
    assert count(recording) == 0


def test_motion_that_does_not_repeat_counts_as_none():
    assert count_repetitions(np.random.default_rng(0).normal(0, 2, (3, 1500)), 50, ACC) == 0


@pytest.mark.parametrize("channels", [ACC + GYRO, ACC])
def test_placements_that_rest_or_fidget_are_passed_over(channels):
    arm = arm_raises(*[2] * 12).select(channels)
    random = np.random.default_rng(1)
    others = [random.normal(0, size, arm.signal.shape) for size in (0.01, 40, 40, 40)]
    worn = replace(
        arm,
        channels=tuple(name for place in "abcde" for name in placed(place, channels)),
        signal=np.vstack([*others, arm.signal], dtype=np.float32),
    )
    assert count(worn) == 12
    np.testing.assert_array_equal(Repetitions().cut(worn), Repetitions().cut(arm))
