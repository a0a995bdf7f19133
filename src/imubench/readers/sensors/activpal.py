"""activPAL's acceleration export, which holds offset counts and may skip samples at rest."""

import numpy as np

from imubench.readers import limits
from imubench.readers.files import cells
from imubench.readers.files.tables import Table


def unit_and_zero(values: np.ndarray) -> tuple[str, float]:
    """The activPAL3 counts ±2 g in 8 bits and the activPAL4 ±4 g in 10, unless exported in g."""
    if values.min() < 0 or (values[:, :10_000] % 1).any():
        return "g", 0
    return ("1/64 g", 127) if values.max() <= 255 else ("1/128 g", 512)


def uncompressed(
    table: Table, time: np.ndarray, rows: np.ndarray, notes: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """Times and their rows, each row repeated until the next if the sample index jumps."""
    if len(table.names) < 5:
        return time, rows
    indices = [cells.number(cell) for cell in table.first_cells(1)[: len(time)] if cell.isdigit()]
    if len(indices) < 2 or indices[-1] <= indices[0]:
        return time, rows
    step = (time[len(indices) - 1] - time[0]) / (indices[-1] - indices[0])
    repeats = np.append(np.maximum(np.round(np.diff(time) / step), 1), 1)
    most = min(limits.SAMPLES, limits.FILLED_RATIO * max(len(time), 10**5))
    limits.check(table.where, "the number of samples once uncompressed", repeats.sum(), most)
    if (total := int(repeats.sum())) == len(time):
        return time, rows
    notes.append(f"Samples that compression left out, repeated: {total - len(time)}.")
    positions = np.cumsum(repeats) - repeats
    return np.interp(np.arange(total), positions, time), np.repeat(rows, repeats.astype(int))
