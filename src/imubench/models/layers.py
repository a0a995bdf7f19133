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


class AsImage(nn.Module):
    """(n, channels, time) as an image one row high with its channels last in memory.

    A CPU convolves and pools this layout up to twice as fast.
    """

    def forward(self, input: torch.Tensor) -> torch.Tensor:
        return input.transpose(1, 2).contiguous()[:, None].permute(0, 3, 1, 2)


class FlattenImage(nn.Module):
    """Flatten channels last, which needs no copy."""

    def forward(self, input: torch.Tensor) -> torch.Tensor:
        return input.permute(0, 2, 3, 1).flatten(1)


class Dropout(nn.Dropout):
    """Draws a byte per value, eight at once. PyTorch's draws outweigh a small network."""

    def forward(self, input: torch.Tensor) -> torch.Tensor:
        if not self.training:
            return input
        if not input.is_cpu:  # a GPU draws fast, and Apple's not over the whole range
            return super().forward(input)
        words = torch.empty(input.numel() // 8 + 1, dtype=torch.int64)
        draws = words.random_(-(2**63), None).view(torch.uint8)[: input.numel()]
        dropped = min(round(256 * self.p), 255)
        return input * (draws >= dropped).view(input.shape).float().mul_(256 / (256 - dropped))
