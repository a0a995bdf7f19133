"""The baseline that ignores the signal."""

from dataclasses import dataclass

import numpy as np

from imubench.core.portable import Portable
from imubench.models.base import Classifier, Estimator, Footprint, TrainingData


@dataclass(frozen=True, eq=False)
class Prior(Classifier, Portable):
    shares: np.ndarray

    def predict(self, inputs: np.ndarray) -> np.ndarray:
        return np.tile(self.shares, (len(inputs), 1))

    def footprint(self) -> Footprint:
        return Footprint.of(self.shares)


@dataclass(frozen=True)
class Majority(Estimator):
    """Always answers with the classes' shares of the training side."""

    def fit(self, data: TrainingData) -> Prior:
        return Prior(np.bincount(data.examples.labels) / len(data.examples))
