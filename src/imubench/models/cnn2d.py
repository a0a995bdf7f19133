"""The 2-D CNN of Boukhennoufa et al., "Improving the activity recognition using GMAF"."""

import torch
from torch import nn

from imubench.models.layers import Dropout, FlattenImage


class Cnn2d(nn.Sequential):
    """Two pooled convolutions and a dense layer. The paper names no pooling or batch norm."""

    def __init__(
        self,
        shape: tuple[int, ...],
        classes: int,
        filters: int = 64,
        kernel: int = 2,
        stride: int = 1,
        pool: int = 2,
        dropout: float = 0.25,
        batch_norm: bool = False,
    ) -> None:
        body = nn.Sequential(
            nn.Conv2d(shape[0], filters, kernel, stride, padding=1),
            nn.MaxPool2d(2),
            nn.ReLU(),
            nn.Conv2d(filters, filters, kernel, padding=1),
            nn.MaxPool2d(pool, ceil_mode=True),
            *([nn.BatchNorm2d(filters)] if batch_norm else []),
            nn.ReLU(),
            FlattenImage(),
            Dropout(dropout),
        )
        width = body(torch.zeros(2, *shape)).shape[1]
        dense = [nn.Linear(width, 64), *([nn.BatchNorm1d(64)] if batch_norm else []), nn.ReLU()]
        super().__init__(*body, *dense, nn.Linear(64, classes))

    def forward(self, input: torch.Tensor) -> torch.Tensor:
        # Pooling is several times faster on a CPU in this layout.
        return super().forward(input.contiguous(memory_format=torch.channels_last))
