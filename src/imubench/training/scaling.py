"""Input scaling as a network's first layer, so that an exported network carries it."""

from typing import Literal

import numpy as np
import torch
from torch import nn

from imubench.models.base import Examples

Scaling = Literal["standard", "l2", "none"]


class Scale(nn.Module):
    """Per channel or feature, fitted on training examples.

    `l2` is SensorNet's division by the column's norm, taken per sample (the root mean square) so
    that inputs do not shrink as a dataset grows.
    """

    def __init__(self, examples: Examples, scaling: Scaling) -> None:
        super().__init__()
        axis = examples.rows.ndim  # after the examples and their neighbours
        total, squares, count = np.zeros(1), np.zeros(1), 0
        for batch in examples.take(slice(None, None, len(examples) // 2048 + 1)).batches():
            inputs = batch.inputs().astype(np.float64)
            others = tuple(other for other in range(inputs.ndim) if other != axis)
            total = total + inputs.sum(axis=others, keepdims=True)
            squares = squares + np.square(inputs).sum(axis=others, keepdims=True)
            count += inputs.size // inputs.shape[axis]
        centre = total / count * (scaling == "standard")
        spread = np.sqrt(np.maximum(squares / count - centre**2, 0))
        self.centre = nn.Buffer(torch.tensor(centre, dtype=torch.float32))
        self.gain = nn.Buffer(
            torch.tensor(1 / np.where(spread > 1e-5, spread, 1), dtype=torch.float32)
        )

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        return (inputs - self.centre) * self.gain
