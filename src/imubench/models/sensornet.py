"""SensorNet, as in Table 2 of Nattuva, "Human Activity Classification from Time-Series Data"."""

from typing import Literal

from torch import nn


class SensorNet(nn.Sequential):
    """The paper's first filter spans every channel, so its 2-D convolutions are these 1-D ones."""

    def __init__(
        self,
        shape: tuple[int, ...],
        classes: int,
        filters: int = 64,
        activation: Literal["relu", "tanh"] = "relu",
    ) -> None:
        width, length = shape
        activate = {"relu": nn.ReLU, "tanh": nn.Tanh}[activation]
        layers: list[nn.Module] = []
        for divisor, pooled in ((1, False), (2, True), (2, False), (4, True), (4, True)):
            layers += [nn.Conv1d(width, filters // divisor, 5, padding=2), activate()]
            width = filters // divisor
            if pooled:
                layers.append(nn.MaxPool1d(2))
                length //= 2
        head = [nn.Flatten(), nn.Linear(width * length, 64), activate(), nn.Linear(64, classes)]
        super().__init__(*layers, *head)
        for layer in self:  # Keras's start: PyTorch's fades through six layers without batch norm
            if isinstance(layer, nn.Conv1d | nn.Linear):
                nn.init.xavier_uniform_(layer.weight)
                nn.init.zeros_(layer.get_parameter("bias"))
