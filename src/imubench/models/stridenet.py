"""A small residual network that shortens its input quickly, and so trains fast on a CPU."""

from collections.abc import Sequence
from itertools import pairwise

import torch
from torch import nn

from imubench.models.layers import AsImage

QUIET = 0.01  # of a channel's deviation: slopes below this are scaled linearly


class StrideNet(nn.Module):
    """Each stage halves the length. The head sees the mean and the maximum over time.

    Beside the channels it sees their slopes on a logarithmic scale, where the tremor of standing
    is as plain as a stride, and a ramp that tells it where in the segment it is.
    """

    def __init__(
        self,
        shape: tuple[int, ...],
        classes: int,
        widths: Sequence[int] = (32, 48, 64, 96),
        dropout: float = 0.2,
    ) -> None:
        super().__init__()
        width, length = shape
        self.ramp = nn.Buffer(torch.linspace(-1, 1, length)[None, None])
        stages: list[nn.Module] = [AsImage(), _block(2 * width + 1, widths[0], 7, 2)]
        for before, after in pairwise(widths):
            stages += [_block(before, after, 5, 2), _Residual(_block(after, after, 3, 1))]
        self.body = nn.Sequential(*stages)
        self.head = nn.Sequential(nn.Dropout(dropout), nn.Linear(2 * widths[-1], classes))

    def forward(self, windows: torch.Tensor) -> torch.Tensor:
        slopes = windows - torch.cat([windows[..., :1], windows[..., :-1]], dim=2)
        detail = slopes.sign() * (slopes.abs() / QUIET + 1).log() / 2
        joined = torch.cat([windows, detail, self.ramp.expand(windows.shape[0], -1, -1)], dim=1)
        maps = self.body(joined)[:, :, 0]
        return self.head(torch.cat([maps.mean(dim=2), maps.amax(dim=2)], dim=1))


class _Residual(nn.Sequential):
    def forward(self, input: torch.Tensor) -> torch.Tensor:
        return input + super().forward(input)


def _block(before: int, after: int, kernel: int, stride: int) -> nn.Module:
    convolution = nn.Conv2d(before, after, (1, kernel), (1, stride), (0, kernel // 2), bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(after), nn.ReLU(inplace=True))
