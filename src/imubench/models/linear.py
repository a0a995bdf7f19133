"""Trained linear classifiers."""

from dataclasses import dataclass

import numpy as np

from imubench.core.portable import Portable
from imubench.models.base import Classifier, Footprint, softmax

TEMPERATURES = np.geomspace(0.01, 10, 61)


@dataclass(frozen=True, eq=False)
class Linear(Classifier, Portable):
    """The softmax of `(inputs - centre) @ weights + offset`."""

    centre: np.ndarray
    weights: np.ndarray
    offset: np.ndarray

    def predict(self, inputs: np.ndarray) -> np.ndarray:
        centred = inputs.reshape(len(inputs), -1) - self.centre
        return softmax(centred.astype(np.float64) @ self.weights + self.offset)

    def footprint(self) -> Footprint:
        return Footprint.of(self.weights, self.offset)


def standardise(features: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Bring each column to mean 0 and deviation 1 in place; return the centres and scales."""
    centre = features.mean(axis=0, dtype=np.float64).astype(np.float32)
    features -= centre
    scale = np.sqrt(np.einsum("ij,ij->j", features, features) / len(features))
    scale[scale < 1e-6] = 1
    features /= scale
    return centre, scale


def calibrate(scores: np.ndarray, labels: np.ndarray) -> tuple[float, float]:
    """The least cross-entropy that a temperature gives these scores, and that temperature.

    Guo et al., "On Calibration of Modern Neural Networks". Smoothing the labels by one example
    keeps a faultless validation set from asking for certainty.
    """
    doubt = 1 / (len(labels) + 2)
    losses = []
    for temperature in TEMPERATURES:
        surprise = -np.log(softmax(scores.astype(np.float64) / temperature) + 1e-300)
        true = surprise[np.arange(len(labels)), labels]
        losses.append((1 - doubt) * true.mean() + doubt * surprise.mean())
    return float(min(losses)), float(TEMPERATURES[np.argmin(losses)])
