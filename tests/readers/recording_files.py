"""A known movement, and files that hold it."""

import numpy as np
import pytest

from imubench.readers.capture import ReadOptions, read_capture

G = 9.80665
HEADER = "time,acc_x,acc_y,acc_z,gyro_x,gyro_y,gyro_z"
XYZ = "time,acc_x,acc_y,acc_z"
UNIX = 1_742_220_000  # 2025-03-17 14:00:00 UTC


def movement(seconds=4.0, rate=50, seed=0, hz=1.7):
    """Times, and SI values of shape (6, samples): acceleration with gravity, then rotation."""
    random = np.random.default_rng(seed)
    time = np.arange(round(seconds * rate)) / rate
    waves = np.sin(2 * np.pi * hz * time + random.uniform(0, 6, (6, 1)))
    values = (waves + random.normal(0, 0.1, waves.shape)) * np.array([[2, 1, 2, 1, 0.5, 0.8]]).T
    values[2] += G
    return time, values


def swinging(seconds=10.0, rate=50, size=1.0):
    """As `movement`, but the gyroscope explains gravity: a sensor that swings about its x axis."""
    time = np.arange(round(seconds * rate)) / rate
    angle = size * (0.6 * np.sin(2.3 * time) + 0.4 * np.sin(3.7 * time + 1))
    values = np.random.default_rng(0).normal(0, 0.01, (6, len(time)))
    values[1:4] += [G * np.sin(angle), G * np.cos(angle), np.gradient(angle, time)]
    return time, values


def table(header, *columns, separator=","):
    cells = [[f"{v:.6f}" if isinstance(v, float) else str(v) for v in c] for c in columns]
    rows = [separator.join(row) for row in zip(*cells, strict=True)]
    return "\n".join([header, *rows] if header else rows) + "\n"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def write_movement(path, seconds=4.0, seed=0, start=0.0, **more):
    time, values = movement(seconds, seed=seed, **more)
    return write(path, table(HEADER, time + start, *values))


def read_text(path, text, **options):
    return read_capture([write(path, text)], ReadOptions(**options))


def assert_samples(capture, time, values, within=1e-4):
    found_time, found = capture.samples()
    assert found_time == pytest.approx(time, abs=1e-5)
    assert found == pytest.approx(values, abs=within)


def said(capture):
    return " ".join(capture.notes)
