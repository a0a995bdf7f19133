"""LITE, a light InceptionTime.

Ismail-Fawaz et al., "LITE: Light Inception with boosTing tEchniques for Time Series
Classification".
"""

import torch
from torch import nn
from torch.nn.functional import conv1d


class Lite(nn.Module):
    """Three widths of convolution beside fixed filters, then two dilated separable convolutions.

    One network, where the paper's LITETime averages five. Kernels are odd so that they centre.
    """

    def __init__(
        self,
        shape: tuple[int, ...],
        classes: int,
        filters: int = 32,
        kernel: int = 40,
        stride: int = 1,
    ) -> None:
        super().__init__()
        sizes = [kernel // divisor | 1 for divisor in (1, 2, 4)]
        self.branches = nn.ModuleList(
            nn.Conv1d(shape[0], filters, size, stride, size // 2, bias=False) for size in sizes
        )
        self.stride = stride
        self.fixed = nn.Buffer(_fixed_filters())
        width = 3 * filters + len(self.fixed)
        self.body = nn.Sequential(nn.BatchNorm1d(width), nn.ReLU())
        for size, dilation in zip(sizes[1:], (2, 4), strict=True):
            self.body.extend(
                [
                    _Depthwise(width, size, max(dilation // stride, 1)),
                    nn.Conv1d(width, filters, 1, bias=False),
                    nn.BatchNorm1d(filters),
                    nn.ReLU(),
                ]
            )
            width = filters
        self.head = nn.Linear(filters, classes)

    def forward(self, windows: torch.Tensor) -> torch.Tensor:
        summed = windows.sum(dim=1, keepdim=True)
        fixed = conv1d(summed, self.fixed, None, self.stride, self.fixed.shape[2] // 2).relu()
        joined = torch.cat([*(branch(windows) for branch in self.branches), fixed], dim=1)
        return self.head(self.body(joined).mean(dim=2))


class _Depthwise(nn.Conv1d):
    def __init__(self, width: int, size: int, dilation: int) -> None:
        super().__init__(width, width, size, 1, size // 2 * dilation, dilation, width, bias=False)


def _fixed_filters() -> torch.Tensor:
    """Six that detect rises, six falls and five peaks, centred in (17, 1, 97)."""
    filters = []
    for size in (2, 4, 8, 16, 32, 64):
        rise = torch.tensor([-1.0, 1.0]).repeat(size // 2)
        filters += [rise, -rise]
        if size > 2:
            flank = torch.linspace(0, 1, size // 4 + 1)[1:] ** 2
            bump = torch.cat([flank, flank.flip(0)])
            filters.append(torch.cat([-bump, 2 * bump, -bump]))
    bank = torch.zeros(len(filters), 1, 97)
    for row, values in zip(bank, filters, strict=True):
        start = 48 - len(values) // 2
        row[0, start : start + len(values)] = values
    return bank
