"""The 1-D CNN of Boukhennoufa et al., "Improving the activity recognition using GMAF"."""

import torch
from torch import nn

from imubench.models.layers import AsImage, Dropout, FlattenImage


class Cnn1d(nn.Sequential):
    """Two convolutions, pooling, dropout and a dense layer.

    With `factored`, the input is a Gramian field in its `factors` form.
    """

    def __init__(
        self,
        shape: tuple[int, ...],
        classes: int,
        filters: int = 64,
        kernel: int = 2,
        pool: int = 2,
        dropout: float = 0.5,
        factored: bool = False,
    ) -> None:
        width, length = shape
        first = (
            FactoredConv1d(length, filters, kernel)
            if factored
            else nn.Conv1d(width, filters, kernel)
        )
        super().__init__(
            first,
            AsImage(),
            nn.ReLU(),
            nn.Conv2d(filters, filters, (1, kernel)),
            nn.MaxPool2d((1, pool)),
            nn.ReLU(),
            FlattenImage(),
            Dropout(dropout),
            nn.Linear(filters * ((length - 2 * (kernel - 1)) // pool), 64),
            nn.ReLU(),
            nn.Linear(64, classes),
        )


class FactoredConv1d(nn.Conv1d):
    """`Conv1d` over an image of low rank, given as rows u1, u2, … v1, v2, … of u1 v1ᵀ + u2 v2ᵀ + ….

    Equal to convolving the image, its rows as channels, at a fortieth of the work for 256 px.
    """

    def forward(self, input: torch.Tensor) -> torch.Tensor:
        (kernel,) = self.kernel_size
        steps = input.shape[2] - kernel + 1
        down, across = input.chunk(2, dim=1)
        mixed = torch.einsum("nrc,ock->nkro", down, self.weight).flatten(1, 2)
        shifted = torch.cat([across[:, :, tap : tap + steps] for tap in range(kernel)], dim=1)
        return torch.baddbmm(self.get_parameter("bias"), shifted.transpose(1, 2), mixed).transpose(
            1, 2
        )
