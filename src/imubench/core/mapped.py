"""Reading from an array that is mapped from a file, without keeping the file in memory."""

import mmap

import numpy as np

CHUNK_BYTES = 64 * 2**20


def copy_rows(array: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """`array[rows]` for integer rows. Pages once read would count against a job a second time."""
    mapping: object = array
    while isinstance(mapping, np.ndarray):
        mapping = mapping.base
    if (
        not isinstance(mapping, mmap.mmap)
        or array.flags.writeable
        or not hasattr(mapping, "madvise")
    ):
        return array[rows]
    copy = np.empty((len(rows), *array.shape[1:]), array.dtype)
    step = max(1, CHUNK_BYTES // max(array[:1].nbytes, 1))
    for start in range(0, len(rows), step):
        copy[start : start + step] = array[rows[start : start + step]]
        mapping.madvise(mmap.MADV_DONTNEED)
    return copy
