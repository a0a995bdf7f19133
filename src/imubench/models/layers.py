"""Layers that several networks share."""

from collections.abc import Sequence

import torch
from torch import nn


class ChannelwiseConvolutions(nn.Sequential):
    """The same filters along each channel: (n, channels, time) to (n, time, channels, filters)."""

    def __init__(self, filters: int, strides: Sequence[int]) -> None:
        super().__init__()
        for index, stride in enumerate(strides):
            width = filters if index else 1
            convolution = nn.Conv2d(width, filters, (5, 1), (stride, 1), (2, 0), bias=False)
            self.extend([convolution, nn.BatchNorm2d(filters), nn.ReLU()])

    def forward(self, input: torch.Tensor) -> torch.Tensor:
        image = input.transpose(1, 2)[..., None].contiguous().permute(0, 3, 1, 2)
        return super().forward(image).permute(0, 2, 3, 1)
