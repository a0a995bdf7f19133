"""A trained network that runs without PyTorch."""

from dataclasses import dataclass

import numpy as np

from imubench.core.onnx import session
from imubench.core.portable import Portable
from imubench.models.base import Classifier, Footprint, softmax


@dataclass(frozen=True, eq=False)
class OnnxNetwork(Classifier, Portable):
    """`graph` is an ONNX model from `inputs` to logits."""

    graph: bytes
    parameters: int

    def predict(self, inputs: np.ndarray) -> np.ndarray:
        return softmax(session(self.graph).run(None, {"inputs": inputs})[0])

    def footprint(self) -> Footprint:
        return Footprint(self.parameters, len(self.graph))
