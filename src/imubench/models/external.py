"""Classifiers and pipelines of scikit-learn, aeon and other libraries in their style.

Every run's fingerprint covers this module, so it imports none of those libraries.
"""

import pickle
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from imubench.core.errors import ImubenchError
from imubench.models.base import Classifier, Estimator, Footprint, TrainingData

# How scikit-learn refuses inputs that are not a table.
WANTS_A_TABLE = "Found array with dim"
NOT_EXPORTABLE = (
    "A classifier from another library, such as scikit-learn or aeon, cannot be exported: a bundle "
    "holds arrays and no pickled objects. Choose another model with --model."
)


@dataclass(frozen=True, eq=False)
class Fitted(Classifier):
    """`flat` says that the model takes each segment's inputs as one row."""

    model: Any
    classes: int
    flat: bool

    def predict(self, inputs: np.ndarray) -> np.ndarray:
        inputs = inputs.reshape(len(inputs), -1) if self.flat else inputs
        if hasattr(self.model, "predict_proba"):
            return np.asarray(self.model.predict_proba(inputs))
        return np.eye(self.classes)[np.asarray(self.model.predict(inputs), int)]

    def footprint(self) -> Footprint:
        """The entries of the model's arrays, and its size when pickled; 0 if it cannot be."""
        arrays: list[pickle.PickleBuffer] = []
        try:
            rest = pickle.dumps(self.model, protocol=5, buffer_callback=arrays.append)
        except (pickle.PicklingError, AttributeError, TypeError):
            return Footprint(0, 0)
        views = list(map(memoryview, arrays))  # type: ignore[arg-type, var-annotated]
        entries = sum(view.nbytes // view.itemsize for view in views if view.itemsize)
        return Footprint(entries, len(rest) + sum(view.nbytes for view in views))

    def portable(self) -> Classifier:
        raise ImubenchError(NOT_EXPORTABLE)


@dataclass(frozen=True, eq=False)
class External(Estimator):
    """Trains `model`, in place, on the training and validation examples."""

    model: Any
    exportable: ClassVar[bool] = False

    def fit(self, data: TrainingData) -> Fitted:
        return self.fit_arrays(data.examples.inputs(), data.examples.labels, data.seed)

    def fit_arrays(self, inputs: np.ndarray, labels: np.ndarray, seed: int) -> Fitted:
        """`inputs` is (segments, ...). `labels` is (segments,), from 0 and with none absent."""
        self._seed(seed)
        classes = int(labels.max()) + 1
        try:
            self.model.fit(inputs, labels)
        except ValueError as error:
            if inputs.ndim < 3 or WANTS_A_TABLE not in str(error):
                raise
            self.model.fit(inputs.reshape(len(inputs), -1), labels)
            return Fitted(self.model, classes, flat=True)
        return Fitted(self.model, classes, flat=False)

    def _seed(self, seed: int) -> None:
        """Give the seed to every step whose `random_state` is not set."""
        settings = self.model.get_params() if hasattr(self.model, "get_params") else {}
        for key, value in settings.items():
            if key.rpartition("__")[2] == "random_state" and value is None:
                self.model.set_params(**{key: seed})


def as_estimator(model: Any) -> Estimator:
    """One of ours as it is; one in scikit-learn's style, known by `get_params`, wrapped."""
    foreign = hasattr(model, "get_params") and not isinstance(model, Estimator)
    return External(model) if foreign else model
