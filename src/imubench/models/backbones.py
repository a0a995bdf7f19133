"""An ImageNet network with a new last layer, for fine-tuning."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn

from imubench.encodings.pretrained import load_backbone


class BackboneClassifier(nn.Module):
    """From grey or RGB images in 0..1, (rows, 1 or 3, h, w), to logits. Every layer learns.

    `stage` and `grid` are those of `Embedding`.
    """

    def __init__(
        self,
        shape: tuple[int, ...],
        classes: int,
        name: str,
        weights: str | None = None,
        stage: int | None = None,
        grid: Sequence[int] = (1, 1),
        dropout: float = 0.0,
    ) -> None:
        super().__init__()
        self.backbone = load_backbone(name, shape, weights, stage, grid)
        self.head = nn.Sequential(nn.Dropout(dropout), nn.Linear(self.backbone.width, classes))
        # A middle stage's maps are large, and a random head's first gradients would wreck them.
        self.gain = 1.0 if stage is None else self.backbone.width**-0.25
        for layer in self.backbone.modules():
            if isinstance(layer, nn.BatchNorm2d):
                layer.momentum = 0.1  # ImageNet's 0.01 lags behind through a short training

    def forward(self, images: Tensor) -> Tensor:
        # A CPU convolves this layout much faster.
        features = self.backbone(images.contiguous(memory_format=torch.channels_last))
        return self.head(features * self.gain)
