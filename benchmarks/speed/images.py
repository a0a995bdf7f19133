"""Making images, a batch at a time, as training and embedding do."""

from collections.abc import Callable

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from pyts.image import GramianAngularField

from benchmarks.speed.data import hapt
from benchmarks.speed.timing import Stopwatch, Timing, require
from imubench.encodings.embedding import IMAGES_PER_CHUNK
from imubench.encodings.gramian import Gramian
from imubench.encodings.plot import Plot

TRAINING_BATCH = 64
POINTS_PER_INCH = 72


def gaf(watch: Stopwatch) -> Timing:
    """1,024 summation fields of 256 px, from series that are already joined and scaled."""
    ours, peer = Gramian(size=256), GramianAngularField(sample_range=None)
    stored = ours.encode(hapt(1024, length=200))
    series = ours.cosines(stored)
    error = np.abs(ours.expand(stored[::16]) - peer.transform(series[::16])).max()
    require(error < 1e-4, f"the fields differ by up to {error:.2g}")
    return watch.race(
        lambda: _in_batches(peer.transform, series, TRAINING_BATCH),
        lambda: _in_batches(ours.expand, stored, TRAINING_BATCH),
    )


def plot(watch: Stopwatch) -> Timing:
    """256 plots of six channels and 250 samples, at 470 px."""
    ours = Plot(size=470)
    stored = ours.encode(hapt(256, length=250))
    peer = MatplotlibPlot(ours, *stored.shape[1:])
    for image, drawn in zip(ours.expand(stored[::16]), peer.draw(stored[::16]), strict=True):
        likeness = np.corrcoef(image.ravel(), drawn[..., 0].ravel())[0, 1]
        require(likeness > 0.98, f"the pixels of two plots correlate at {likeness:.3f}")
    return watch.race(
        lambda: _in_batches(peer.draw, stored, IMAGES_PER_CHUNK),
        lambda: _in_batches(ours.expand, stored, IMAGES_PER_CHUNK),
    )


class MatplotlibPlot:
    """One figure with a hidden pair of axes for each panel; only the lines' data changes."""

    def __init__(self, like: Plot, panels: int, samples: int) -> None:
        figure = Figure(figsize=(1, 1), dpi=like.size)
        self.canvas, self.lines = FigureCanvasAgg(figure), []
        width = like.line_px * POINTS_PER_INCH / like.size
        for panel in range(panels):
            place = (0, 1 - (panel + 1) / panels, 1, 1 / panels)
            axes = figure.add_axes(place, xlim=(0, samples - 1), ylim=(0, 1))
            axes.set_axis_off()
            self.lines += axes.plot(np.zeros(samples), "k", lw=width, clip_on=False, snap=False)

    def draw(self, stored: np.ndarray) -> list[np.ndarray]:
        """RGBA bytes, with no conversion to the floats that a network takes."""
        images = []
        for panels in stored:
            for line, heights in zip(self.lines, panels, strict=True):
                line.set_ydata(heights)
            self.canvas.draw()
            images.append(np.array(self.canvas.buffer_rgba()))
        return images


def _in_batches(make: Callable[[np.ndarray], object], rows: np.ndarray, size: int) -> None:
    for start in range(0, len(rows), size):
        make(rows[start : start + size])
