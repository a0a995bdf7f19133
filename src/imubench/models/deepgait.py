"""DeepGaitID and its head for transfer.

Prabhu, Tietz and Ta, "Classifying humans using deep time-series transfer learning".
"""

from collections.abc import Sequence

import torch
from torch import nn

from imubench.models.layers import AsImage

ROWS = 4  # x, y, z and magnitude
FEATURES = 80


class DeepGait(nn.Module):
    """Blocks of convolution, batch norm and PReLU, an 80-wide feature layer, then dense `head`.

    The first block filters each of the (4, 100) input's rows alone; the later ones mix them.
    `body` is what pretraining hands on; with four rows for each of several placements, it runs on
    each, and the head sees all their features. The first `pooled` blocks halve the length, and
    with `average` the feature layer sees the mean over time.
    """

    def __init__(
        self,
        shape: tuple[int, ...],
        classes: int,
        filters: int = 64,
        kernels: Sequence[int] = (12, 12, 12, 12, 12, 12, 12),
        pooled: int = 0,
        average: bool = False,
        head: Sequence[int] = (256, 128),
        dropout: float = 0.25,
    ) -> None:
        super().__init__()
        rows, length = shape
        self.rows = width = rows if rows % ROWS else ROWS
        self.placements = rows // width
        blocks: list[nn.Module] = [AsImage()]
        for index, kernel in enumerate(kernels):
            groups, padding = 1 if index else width, (0, kernel // 2)
            blocks.append(nn.Conv2d(width, filters, (1, kernel), 1, padding, 1, groups, bias=False))
            width, length = filters, length + 1 - kernel % 2
            if index < pooled:
                blocks.append(nn.MaxPool2d((1, 2)))
                length //= 2
            blocks += [nn.BatchNorm2d(filters), nn.PReLU()]
        if average:
            blocks.append(nn.AdaptiveAvgPool2d(1))
            length = 1
        dense = [nn.Linear(width * length, FEATURES), nn.BatchNorm1d(FEATURES), nn.PReLU()]
        self.body = nn.Sequential(*blocks, nn.Flatten(), *dense)
        self.head = nn.Sequential()
        width = FEATURES * self.placements
        for size in head:
            self.head.extend([nn.Linear(width, size), nn.ReLU(), nn.Dropout(dropout)])
            width = size
        self.head.append(nn.Linear(width, classes))

    def forward(self, cycles: torch.Tensor) -> torch.Tensor:
        return self.head(self._features(cycles))

    def insights(self, cycles: torch.Tensor) -> dict[str, torch.Tensor]:
        return {"features": self._features(cycles)}

    def _features(self, cycles: torch.Tensor) -> torch.Tensor:
        each = self.body(cycles.reshape(-1, self.rows, cycles.shape[2]))
        return each.reshape(-1, FEATURES * self.placements)
