"""Encoding a few segments at a time, so that working memory does not grow with the task."""

from collections.abc import Callable

import numpy as np

from imubench.core.segments import Segments

SAMPLES_PER_CHUNK = 32_768


def in_chunks(
    segments: Segments, encode: Callable[[Segments], np.ndarray], rows: int | None = None
) -> np.ndarray:
    """The float32 rows of `encode`, which is given at most `rows` segments at a time."""
    rows = rows or max(1, SAMPLES_PER_CHUNK // segments.length)
    first = encode(segments.take(slice(rows)))
    stored = np.empty((len(segments), *first.shape[1:]), np.float32)
    stored[:rows] = first
    for start in range(rows, len(segments), rows):
        chunk = slice(start, start + rows)
        stored[chunk] = encode(segments.take(chunk))
    return stored
