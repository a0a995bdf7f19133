"""Several sensors: each is treated on its own axes, as it would be alone."""

from dataclasses import replace

import numpy as np
import pytest
from made_up_segments import noise
from numpy.testing import assert_allclose, assert_array_equal

from imubench.core.errors import ImubenchError
from imubench.core.recording import ACC, GYRO, placed, placements, triads
from imubench.encodings.features_19 import Features19
from imubench.encodings.features_561 import Features561
from imubench.encodings.gramian import Gramian
from imubench.encodings.plot import Plot
from imubench.encodings.quant import Quant
from imubench.encodings.raw import Raw
from imubench.encodings.recurrence import Recurrence
from imubench.encodings.spectrogram import Spectrogram
from imubench.encodings.statistics import Statistics
from imubench.encodings.triad import Triad
from imubench.signals.augmentation import Augmentation
from imubench.signals.gravity import with_alignment

BOTH = placed("thigh", ACC + GYRO) + placed("wrist", ACC + GYRO)
MIXED = placed("thigh", ACC + GYRO) + placed("wrist", GYRO)


def test_names():
    assert placements(MIXED) == ("thigh", "wrist")
    assert triads(MIXED) == {
        "thigh.acc": [0, 1, 2],
        "thigh.gyro": [3, 4, 5],
        "wrist.gyro": [6, 7, 8],
    }
    assert (placements((*ACC, "emg.1")), triads((*ACC, "emg.1"))) == ((), {"acc": [0, 1, 2]})


def test_one_placement_of_a_recording():
    (recording,) = noise(channels=("a.acc_x", "b.acc_x", "a.acc_y")).recordings
    assert recording.at("a").channels == ("acc_x", "acc_y")
    assert_array_equal(recording.at("a").signal, recording.signal[[0, 2]])
    with pytest.raises(ImubenchError, match="Valid: a, b"):
        recording.at("c")


@pytest.mark.parametrize(
    "encoding", [Features561(), Triad(), Plot(), Plot(scaling="train"), Recurrence(), Spectrogram()]
)
def test_an_encoding_joins_what_each_placement_gives_alone(encoding):
    segments = noise(channels=BOTH)
    alone = [encoding.encode(part) for part in segments.per_placement().values()]
    assert_array_equal(encoding.encode(segments), np.hstack(alone))


@pytest.mark.parametrize("encoding", [Raw(magnitudes=True), Statistics(), Features19(), Quant()])
def test_features_are_those_of_each_placement_in_another_order(encoding):
    segments = noise(channels=MIXED)
    alone = np.hstack([encoding.encode(part) for part in segments.per_placement().values()])
    assert_allclose(np.sort(encoding.encode(segments), 1), np.sort(alone, 1), atol=1e-5)


@pytest.mark.parametrize("scaling", ["window", "fixed"])
def test_a_gramian_field_gives_each_placement_its_share_and_scale(scaling):
    segments = noise(channels=BOTH)
    alone = [Gramian(size=48, scaling=scaling).encode(p) for p in segments.per_placement().values()]
    assert_array_equal(Gramian(size=96, scaling=scaling).encode(segments), np.hstack(alone))


@pytest.mark.parametrize(
    ("encoding", "message"), [(Features561(), "lacks wrist.acc_x"), (Triad(("acc",)), "at wrist")]
)
def test_a_placement_that_lacks_a_sensor_is_named(encoding, message):
    with pytest.raises(ImubenchError, match=message):
        encoding.encode(noise(channels=MIXED))


def test_each_placement_aligns_to_its_own_gravity():
    segments = noise(channels=(*MIXED, *placed("ankle", ACC)))
    alone = [
        with_alignment(part.windows(), part.channels)[:, len(part.channels) :]
        for part in segments.per_placement().values()
    ]
    assert_array_equal(
        with_alignment(segments.windows(), segments.channels)[:, 12:], np.hstack(alone)
    )


def augmented(windows, channels, mirror=None, **changes):
    augmentation = replace(Augmentation(rotation_deg=0, scale=0, warp=0), **changes)
    return augmentation.apply(windows, channels, mirror, np.random.default_rng(0))


def test_placements_turn_apart_and_their_sensors_together():
    axes = noise(channels=ACC).windows()
    size = np.linalg.norm(axes, axis=1, keepdims=True)
    turned = augmented(np.hstack([axes] * 4 + [size] * 4), BOTH, rotation_deg=30)
    assert_array_equal(turned[:, :3], turned[:, 3:6])
    assert_array_equal(turned[:, 6:9], turned[:, 9:12])
    assert np.abs(turned[:, :3] - turned[:, 6:9]).mean() > 0.5
    assert_allclose(turned[:, 12:], np.hstack([size] * 4), atol=1e-4)


def test_a_mirror_swaps_left_and_right():
    channels = ("left_arm.acc_x", "right_arm.acc_x", "left_leg.gyro_x", "left_leg.gyro_y")
    windows = np.tile(np.float32([1, 2, 3, 4])[:, None], (20, 1, 8))
    outcomes = {tuple(window[:, 0].round(3)) for window in augmented(windows, channels, "x")}
    assert outcomes == {(1, 2, 3, 4), (-2, -1, 3, -4)}
