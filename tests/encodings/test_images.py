from unittest.mock import patch

import numpy as np
import pytest
from made_up_segments import inputs, noise, segments_of
from scipy.signal import spectrogram

from imubench.core.errors import ImubenchError
from imubench.core.recording import ACC, GRAVITY, GYRO
from imubench.encodings.gramian import Gramian
from imubench.encodings.mtf import MarkovField
from imubench.encodings.plot import Plot
from imubench.encodings.recurrence import Recurrence
from imubench.encodings.spectrogram import FLOOR, Spectrogram

with patch("numba.config.DISABLE_JIT", True):  # or pyts compiles for half a minute on import
    from pyts.image import GramianAngularField, MarkovTransitionField, RecurrencePlot

UNITS = np.repeat([GRAVITY, 1], 3)[:, None]


@pytest.mark.parametrize("method", ["summation", "difference"])
def test_gramian_equals_pyts_on_the_joined_channels(method):
    segments = noise(3, 64)
    joined = (segments.windows() / UNITS).reshape(3, -1)
    expected = GramianAngularField(96, (0, 1), method).transform(joined)
    np.testing.assert_allclose(inputs(Gramian(method, 96), segments), expected, atol=1e-4)


@pytest.mark.parametrize("method", ["summation", "difference"])
def test_factors_multiply_to_the_matrix(method):
    u1, u2, v1, v2 = inputs(Gramian(method, 50, form="factors"), noise(1))[0]
    matrix = inputs(Gramian(method, 50), noise(1))[0]
    np.testing.assert_allclose(np.outer(u1, v1) + np.outer(u2, v2), matrix, atol=1e-6)


def test_rgb_runs_from_blue_through_green_to_red():
    image = inputs(Gramian(size=2, form="rgb"), segments_of([[0, 1]], ("gyro_x",)))[0]
    assert image[:, 0, 0].tolist() == [0, 0, 0.5]
    assert image[:, 0, 1].tolist() == [0.5, 1, 0.5]
    assert image[:, 1, 1].tolist() == [0.5, 0, 0]


def test_no_pixel_mixes_two_channels():
    levels = np.array([[-2], [0], [4]]) * GRAVITY * np.ones(20)
    gramian = Gramian(size=8, scaling="fixed")
    cosines = gramian.cosines(gramian.encode(segments_of(levels, ACC)))
    np.testing.assert_allclose(cosines[0], [0, 0, 0, 0.5, 0.5, 0.5, 1, 1], atol=1e-6)


def test_trained_ranges_keep_levels_apart_and_clip_the_unseen():
    gramian = Gramian(size=4, scaling="train")
    stored = gramian.encode(segments_of([np.repeat([1, 2, 3, 9], 16)], ("gyro_x",), 16))
    assert gramian.fit(stored[:3]).cosines(stored)[:, 0].tolist() == [0, 0.5, 1, 1]
    with pytest.raises(ImubenchError, match="must be fitted"):
        gramian.expand(stored)


def line_rows(image, panels):
    """The row of each panel's centre of ink, where the image's top edge is 0."""
    ink = (1 - image).mean(axis=1).reshape(panels, -1)
    return (ink * (np.arange(len(image)) + 0.5).reshape(panels, -1)).sum(axis=1) / ink.sum(axis=1)


def test_plot_puts_the_gyroscope_first_and_each_level_at_its_height():
    levels = np.array([[1], [0], [-1], [1], [1], [-0.3]]) * UNITS * np.ones(30)
    plot = Plot(size=120, line_px=2, gyro_limit=(2, 4, 1))
    image = inputs(plot, segments_of(levels))[0, 0]
    np.testing.assert_allclose(line_rows(image, 6), [5, 27.5, 53, 65, 90, 115], atol=0.01)
    np.testing.assert_allclose((1 - image).sum(axis=0), 6 * 2, atol=0.01)


def test_plot_can_learn_its_ranges():
    segments = segments_of([np.repeat([100, 101, 104], 16)], ("gyro_x",), 16)
    image = inputs(Plot(size=40, scaling="train"), segments)[1, 0]
    assert line_rows(image, 1) == pytest.approx(30, abs=0.01)


@pytest.mark.parametrize("size", [5, 31, 128])
def test_plot_keeps_a_spike_narrower_than_a_pixel(size):
    signal = np.zeros((1, 500))
    signal[0, 251] = 1000
    image = inputs(Plot(size=size), segments_of(signal, ("gyro_x",)))[0, 0]
    assert (image[: size // 2].min(axis=1) < 0.3).all()
    assert image.min() >= 0 and image.max() == 1


def test_markov_field_equals_pyts():
    segments = noise(3, 40, GYRO)
    expected = MarkovTransitionField(n_bins=5).transform(segments.windows().reshape(9, 40))
    fields = inputs(MarkovField(48, bins=5), segments)
    np.testing.assert_allclose(fields.reshape(9, 40, 40), expected, atol=1e-6)


@pytest.mark.parametrize("threshold", [None, 1.0])
def test_recurrence_equals_pyts(threshold):
    segments = noise(3, 40, GYRO)
    expected = RecurrencePlot(threshold=threshold).transform(segments.windows().reshape(9, 40))
    plots = inputs(Recurrence(48, threshold), segments)
    np.testing.assert_allclose(plots.reshape(9, 40, 40), expected, atol=1e-5)


def test_spectrogram_equals_scipy():
    segments = noise(2, 128)
    options = {"detrend": False, "scaling": "spectrum", "mode": "magnitude"}
    *_, magnitude = spectrogram(segments.windows() / UNITS, 50, "hann", 32, 28, **options)
    expected = np.log1p(magnitude / FLOOR)
    np.testing.assert_allclose(inputs(Spectrogram(), segments), expected, atol=1e-4)
