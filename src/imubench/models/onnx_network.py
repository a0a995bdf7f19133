"""A trained network that runs without PyTorch."""

import os
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from imubench.core.portable import Portable
from imubench.models.base import Classifier, Footprint, softmax


@dataclass(frozen=True, eq=False)
class OnnxNetwork(Classifier, Portable):
    """`graph` is an ONNX model from `inputs` to logits."""

    graph: bytes
    parameters: int

    @cached_property
    def _session(self) -> Any:
        os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
        import onnxruntime

        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.log_severity_level = 3
        return onnxruntime.InferenceSession(self.graph, options, ["CPUExecutionProvider"])

    def predict(self, inputs: np.ndarray) -> np.ndarray:
        return softmax(self._session.run(None, {"inputs": inputs})[0])

    def footprint(self) -> Footprint:
        return Footprint(self.parameters, len(self.graph))
