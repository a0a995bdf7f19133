"""An ImageNet network with a new last layer, for fine-tuning."""

from torch import Tensor, nn

from imubench.encodings.pretrained import load_backbone


class BackboneClassifier(nn.Module):
    """From grey or RGB images in 0..1, (rows, 1 or 3, h, w), to logits. Every layer learns."""

    def __init__(
        self, shape: tuple[int, ...], classes: int, name: str, weights: str | None = None
    ) -> None:
        super().__init__()
        self.backbone = load_backbone(name, shape, weights)
        self.head = nn.Linear(self.backbone.width, classes)
        for layer in self.backbone.modules():
            if isinstance(layer, nn.BatchNorm2d):
                layer.momentum = 0.1  # ImageNet's 0.01 lags behind through a short training

    def forward(self, images: Tensor) -> Tensor:
        return self.head(self.backbone(images))
