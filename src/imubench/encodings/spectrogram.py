"""Short-time Fourier magnitudes."""

from dataclasses import dataclass
from math import ceil

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import rfft

from imubench.core.errors import ImubenchError
from imubench.core.segments import Segments
from imubench.encodings.base import Encoding
from imubench.encodings.chunks import in_chunks
from imubench.encodings.scaling import comparable

FLOOR = 0.01  # g or rad/s: about a phone sensor's noise, below which the scale is linear


@dataclass(frozen=True)
class Spectrogram(Encoding):
    """(rows, channels, frequencies, frames), neither above `size`: log(1 + magnitude / FLOOR).

    A Hann window of `window` samples, or of half a shorter segment, moves by an eighth of its
    width or more. The mean is kept, so the first frequency shows how much gravity an axis bears.
    """

    size: int = 48
    window: int = 32

    def __post_init__(self) -> None:
        for key in ("size", "window"):
            if (value := getattr(self, key)) < 2:
                raise ImubenchError(f"A spectrogram's {key} must be 2 or more, not {value}.")

    def encode(self, segments: Segments) -> np.ndarray:
        return in_chunks(segments, comparable)

    def expand(self, stored: np.ndarray) -> np.ndarray:
        length = stored.shape[-1]
        width = min(self.window, max(length // 2, 2))
        hop = max(1, width // 8, ceil((length - width) / (self.size - 1)))
        taper = np.hanning(width + 1)[:-1]
        frames = sliding_window_view(stored, width, axis=-1)[..., ::hop, :]
        spectra = rfft(frames * (taper / taper.sum() / FLOOR).astype(np.float32), self.window)
        return np.log1p(np.abs(spectra[..., : self.size]).swapaxes(-1, -2), order="C")
