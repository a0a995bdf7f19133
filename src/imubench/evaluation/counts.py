"""Confusion counts as short text, the form in which scores and published records hold them."""

from collections.abc import Mapping, Sequence

import numpy as np


def pack(units: Sequence[str], matrices: np.ndarray) -> dict[str, list[str]]:
    """By unit and seed, `truth:predicted:count` for each cell that is not 0.

    `matrices` is (units, seeds, classes, classes + 1).
    """

    def text(matrix: np.ndarray) -> str:
        return " ".join(f"{row}:{col}:{matrix[row, col]}" for row, col in np.argwhere(matrix))

    return {unit: list(map(text, seeds)) for unit, seeds in zip(units, matrices, strict=True)}


def unpack(counts: Mapping[str, Sequence[str]], classes: int, seeds: int) -> np.ndarray:
    """The matrices of `pack`, in order of the units' names."""
    matrices = np.zeros((len(counts), seeds, classes, classes + 1), int)
    for unit, name in zip(matrices, sorted(counts), strict=True):
        for matrix, text in zip(unit, counts[name], strict=True):
            for cell in text.split():
                row, column, count = map(int, cell.split(":"))
                matrix[row, column] = count
    return matrices
