"""The 561 features."""

import numpy as np

from benchmarks.speed import plain_561
from benchmarks.speed.data import hapt
from benchmarks.speed.timing import Stopwatch, Timing, require
from imubench.encodings.features_561 import Features561


def features_561(watch: Stopwatch) -> Timing:
    """Every window of one recording, filtering included."""
    segments = hapt()
    segments = segments.take(segments.source == 0)
    ours, peer = Features561().encode(segments), plain_561.features_561(segments)
    close = np.isclose(ours, peer, rtol=1e-4, atol=1e-6)
    require(close.all(), f"{np.count_nonzero(~close)} of {close.size} values differ")
    return watch.race(
        lambda: plain_561.features_561(segments), lambda: Features561().encode(segments), rounds=3
    )
