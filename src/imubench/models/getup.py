"""The Bi-GRU with attention of Chandrasekaran et al., "Get Up!", equations 1 to 6."""

import torch
from torch import nn


class GetUp(nn.Module):
    """Classifies the middle one of a sequence of feature vectors, of shape (steps, features).

    Attention as published cannot tell which step is asked about, so a flag on the middle step's
    input says so. Without attention, the middle step's state is used.
    """

    def __init__(
        self,
        shape: tuple[int, ...],
        classes: int,
        hidden: int = 64,
        bidirectional: bool = True,
        attention: bool = True,
        dropout: float = 0.2,
    ) -> None:
        super().__init__()
        steps, features = shape
        width = hidden * (1 + bidirectional)
        self.middle = steps // 2
        self.flag = nn.Buffer(features**0.5 * torch.eye(steps)[:, self.middle, None])
        self.gru = nn.GRU(features + 1, hidden, batch_first=True, bidirectional=bidirectional)
        self.align = nn.Linear(width, 1, bias=False) if attention else None
        self.head = nn.Sequential(nn.Tanh(), nn.Dropout(dropout), nn.Linear(width, classes))

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        states = self._states(features)
        if self.align is None:
            return self.head(states[:, self.middle])
        return self.head((states * self.align(states.tanh()).softmax(dim=1)).sum(dim=1))

    def insights(self, features: torch.Tensor) -> dict[str, torch.Tensor]:
        if self.align is None:
            return {}
        return {"attention": self.align(self._states(features).tanh()).softmax(dim=1)[..., 0]}

    def _states(self, features: torch.Tensor) -> torch.Tensor:
        flag = self.flag.expand(features.shape[0], -1, -1)
        return self.gru(torch.cat([features, flag], dim=2))[0]
