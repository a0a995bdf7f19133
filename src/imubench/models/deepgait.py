"""DeepGaitID and its head for transfer.

Prabhu, Tietz and Ta, "Classifying humans using deep time-series transfer learning".
"""

from collections.abc import Sequence

import torch
from torch import nn

FEATURES = 80


class DeepGait(nn.Module):
    """Blocks of convolution, batch norm and PReLU, an 80-wide feature layer, then dense `head`.

    The first block filters each of the (4, 100) input's rows alone; the later ones mix them.
    `body` is what pretraining hands on. The first `pooled` blocks halve the length.
    """

    def __init__(
        self,
        shape: tuple[int, ...],
        classes: int,
        filters: int = 64,
        kernels: Sequence[int] = (12, 12, 12, 12, 12, 12, 12),
        pooled: int = 0,
        head: Sequence[int] = (256, 128),
        dropout: float = 0.25,
    ) -> None:
        super().__init__()
        width, length = shape
        blocks: list[nn.Module] = []
        for index, kernel in enumerate(kernels):
            stride = 2 if index < pooled else 1
            convolution = nn.Conv1d(
                width,
                filters,
                kernel,
                stride,
                kernel // 2,
                groups=1 if index else width,
                bias=False,
            )
            blocks += [convolution, nn.BatchNorm1d(filters), nn.PReLU()]
            width, length = filters, (length - kernel % 2) // stride + 1
        dense = [nn.Linear(width * length, FEATURES), nn.BatchNorm1d(FEATURES), nn.PReLU()]
        self.body = nn.Sequential(*blocks, nn.Flatten(), *dense)
        self.head = nn.Sequential()
        width = FEATURES
        for size in head:
            self.head.extend([nn.Linear(width, size), nn.ReLU(), nn.Dropout(dropout)])
            width = size
        self.head.append(nn.Linear(width, classes))

    def forward(self, cycles: torch.Tensor) -> torch.Tensor:
        return self.head(self.body(cycles))

    def insights(self, cycles: torch.Tensor) -> dict[str, torch.Tensor]:
        return {"features": self.body(cycles)}
