"""DeepConvLSTM.

Ordóñez and Roggen, "Deep Convolutional and LSTM Recurrent Neural Networks for Multimodal Wearable
Activity Recognition".
"""

import torch
from torch import nn

from imubench.models.layers import ChannelwiseConvolutions


class DeepConvLstm(nn.Module):
    """Four convolutions along each channel's time, then an LSTM whose last state decides."""

    def __init__(
        self,
        shape: tuple[int, ...],
        classes: int,
        filters: int = 64,
        hidden: int = 128,
        layers: int = 2,
        strides: tuple[int, ...] = (1, 1, 1, 1),
        dropout: float = 0.5,
    ) -> None:
        super().__init__()
        self.convolutions = ChannelwiseConvolutions(filters, strides)
        self.lstm = nn.LSTM(shape[0] * filters, hidden, layers, batch_first=True)
        self.head = nn.Sequential(nn.Dropout(dropout), nn.Linear(hidden, classes))

    def forward(self, windows: torch.Tensor) -> torch.Tensor:
        return self.head(self.lstm(self.convolutions(windows).flatten(2))[0][:, -1])
