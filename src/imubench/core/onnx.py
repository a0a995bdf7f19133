"""Running ONNX models."""

import os
from functools import lru_cache
from typing import Any


@lru_cache(maxsize=8)
def session(graph: bytes) -> Any:
    """An ONNX Runtime session on one thread of the CPU."""
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    import onnxruntime  # not at the top: most jobs that import this module never need it

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 3
    return onnxruntime.InferenceSession(graph, options, ["CPUExecutionProvider"])
