from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from imubench.core.errors import ImubenchError
from imubench.core.recording import ACC, GRAVITY, GYRO, Recording, placed
from imubench.signals.gait import GaitCycles


def walk(*stretches, rate=50.0):
    """Each stretch is (seconds, stride in seconds); a stride of 0 is standing."""
    pace = np.concatenate(
        [np.full(round(seconds * rate), stride and 1 / stride) for seconds, stride in stretches]
    )
    phase = 2 * np.pi * np.cumsum(pace) / rate
    bounce = 3 * np.cos(2 * phase) + 0.6 * np.cos(phase)  # one foot strikes harder
    signal = np.array([np.sin(phase), np.sin(2 * phase), bounce]) * (pace > 0)
    signal += np.random.default_rng(0).normal([[0], [0], [GRAVITY]], 0.05, signal.shape)
    return Recording("walk", "1", rate, ACC, signal.astype(np.float32))


@pytest.mark.parametrize("rate", [25.0, 50.0])
@pytest.mark.parametrize("stride", [0.84, 1.1, 1.62])
def test_a_cycle_is_two_steps_from_the_harder_strike(rate, stride):
    strides = GaitCycles().cut(walk((20.5 * stride, stride), rate=rate)) / rate / stride
    np.testing.assert_allclose(strides[-19:], [[n, n + 1] for n in range(1, 20)], atol=0.1)


def test_cycles_follow_the_pace_and_leave_standing_out():
    seconds = GaitCycles().cut(walk((15, 1.0), (10, 0), (21, 1.4))) / 50
    quick, slow = seconds[seconds[:, 1] < 15.2], seconds[seconds[:, 0] > 24.8]
    assert len(quick) + len(slow) == len(seconds) >= 27
    np.testing.assert_allclose(np.diff(quick), 1.0, atol=0.1)
    np.testing.assert_allclose(np.diff(slow), 1.4, atol=0.1)


def test_turning_the_sensor_changes_nothing():
    recording = walk((20, 1.1))
    turned = Rotation.from_rotvec([1, -2, 0.5]).as_matrix() @ recording.signal
    cycles = GaitCycles().cut(replace(recording, signal=turned))
    np.testing.assert_array_equal(cycles, GaitCycles().cut(recording))


@pytest.mark.parametrize("stretch", [(0, 0), (1, 1.1), (20, 0)])
def test_short_or_still_recordings_have_no_cycles(stretch):
    assert GaitCycles().cut(walk(stretch)).shape == (0, 2)


def test_a_missing_accelerometer_is_named():
    with pytest.raises(ImubenchError, match="lacks acc_x"):
        GaitCycles().cut(replace(walk((20, 1.1)), channels=GYRO))


def test_the_first_placement_with_an_accelerometer_sets_the_cycles():
    hip, other = walk((20, 1.1)), walk((20, 1.4))
    channels = placed("wrist", GYRO) + placed("hip", ACC) + placed("ankle", ACC)
    worn = replace(
        hip, channels=channels, signal=np.vstack([other.signal, hip.signal, other.signal])
    )
    np.testing.assert_array_equal(GaitCycles().cut(worn), GaitCycles().cut(hip))
