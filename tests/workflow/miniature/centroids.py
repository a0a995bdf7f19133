"""A user's plug-in model. It is quick to import, and meets the fault that $FAULT names."""

import os
import signal
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from imubench.models.base import Classifier, Estimator, Footprint, softmax


def spectra(windows):
    return np.abs(np.fft.rfft(windows)).mean(axis=1)


@dataclass(frozen=True, eq=False)
class Nearest(Classifier):
    centres: np.ndarray

    def predict(self, inputs):
        return softmax(-np.linalg.norm(spectra(inputs)[:, None] - self.centres, axis=2))

    def footprint(self):
        return Footprint.of(self.centres)


@dataclass(frozen=True)
class Centroids(Estimator):
    jitter: float = 0.1

    def fit(self, data):
        rows, labels = spectra(data.examples.inputs()), data.examples.labels
        centres = np.stack([rows[labels == label].mean(axis=0) for label in range(data.classes)])
        centres += np.random.default_rng(data.seed).normal(0, self.jitter, centres.shape)
        with Path("fits.log").open("a") as fits:
            fits.write(".")
        if Path("fits.log").stat().st_size == 3:  # in the third fold
            match os.environ.get("FAULT"):
                case "diverge":
                    centres *= np.nan
                case "disk":
                    Path("/dev/full").write_text("more")
                case "kill-job":
                    os.kill(os.getpid(), signal.SIGKILL)
                case "ctrl-c":
                    os.killpg(os.getsid(0), signal.SIGINT)
                case "kill-build":
                    os.killpg(os.getsid(0), signal.SIGKILL)
        return Nearest(centres)
