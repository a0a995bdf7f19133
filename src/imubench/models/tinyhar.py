"""TinyHAR.

Zhou et al., "TinyHAR: A Lightweight Deep Learning Model Designed for Human Activity Recognition".
"""

import torch
from torch import nn

from imubench.models.layers import ChannelwiseConvolutions


class TinyHar(nn.Module):
    """Convolutions per channel, attention across channels, fusion, an LSTM, attention over time."""

    def __init__(
        self,
        shape: tuple[int, ...],
        classes: int,
        filters: int = 20,
        strides: tuple[int, ...] = (2, 2, 2, 2),
    ) -> None:
        super().__init__()
        self.convolutions = ChannelwiseConvolutions(filters, strides)
        self.project = nn.Linear(filters, 3 * filters, bias=False)
        self.fuse = nn.Sequential(nn.Linear(shape[0] * filters, 2 * filters), nn.ReLU())
        self.lstm = nn.LSTM(2 * filters, 2 * filters, batch_first=True)
        self.relevance = nn.Sequential(
            nn.Linear(2 * filters, 2 * filters), nn.Tanh(), nn.Linear(2 * filters, 1, bias=False)
        )
        self.across_channels = nn.Parameter(torch.zeros(1))
        self.across_time = nn.Parameter(torch.ones(1))
        self.head = nn.Linear(2 * filters, classes)

    def forward(self, windows: torch.Tensor) -> torch.Tensor:
        local = self.convolutions(windows)
        query, key, value = self.project(local).chunk(3, dim=3)
        shared = (query @ key.transpose(2, 3)).softmax(dim=3) @ value
        states = self.lstm(self.fuse((local + self.across_channels * shared).flatten(2)))[0]
        summary = (states * self.relevance(states).softmax(dim=1)).sum(dim=1)
        return self.head(states[:, -1] + self.across_time * summary)
