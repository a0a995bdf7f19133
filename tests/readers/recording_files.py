"""A known movement, and files that hold it."""

import numpy as np

G = 9.80665
HEADER = "time,acc_x,acc_y,acc_z,gyro_x,gyro_y,gyro_z"


def movement(seconds=4.0, rate=50, seed=0, hz=1.7):
    """Times, and SI values of shape (6, samples): acceleration with gravity, then rotation."""
    random = np.random.default_rng(seed)
    time = np.arange(round(seconds * rate)) / rate
    waves = np.sin(2 * np.pi * hz * time + random.uniform(0, 6, (6, 1)))
    values = (waves + random.normal(0, 0.1, waves.shape)) * np.array([[2, 1, 2, 1, 0.5, 0.8]]).T
    values[2] += G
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
