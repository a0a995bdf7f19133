"""SensorNet, as in Table 2 of Nattuva, "Human Activity Classification from Time-Series Data"."""

from typing import Literal

from torch import nn

from imubench.models.layers import AsImage, FlattenImage


class SensorNet(nn.Sequential):
    """The paper's first filter spans every channel, so the image is one row high after it."""

    def __init__(
        self,
        shape: tuple[int, ...],
        classes: int,
        filters: int = 64,
        activation: Literal["relu", "tanh"] = "relu",
    ) -> None:
        width, length = shape
        activate = {"relu": nn.ReLU, "tanh": nn.Tanh}[activation]
        layers: list[nn.Module] = [AsImage()]
        for divisor, pooled in ((1, False), (2, True), (2, False), (4, True), (4, True)):
            layers += [nn.Conv2d(width, filters // divisor, (1, 5), padding=(0, 2)), activate()]
            width = filters // divisor
            if pooled:
                layers.append(nn.MaxPool2d((1, 2)))
                length //= 2
        head = [FlattenImage(), nn.Linear(width * length, 64), activate(), nn.Linear(64, classes)]
        super().__init__(*layers, *head)
        for layer in self:  # Keras's start: PyTorch's fades through six layers without batch norm
            if isinstance(layer, nn.Conv2d | nn.Linear):
                nn.init.xavier_uniform_(layer.weight)
                nn.init.zeros_(layer.get_parameter("bias"))
