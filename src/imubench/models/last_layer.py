"""A new last layer on a frozen backbone's features.

Dominguez Veiga et al., "Feature-Free Activity Classification of Inertial Sensor Data With Machine
Vision Techniques".
"""

from torch import nn


class LastLayer(nn.Linear):
    def __init__(self, shape: tuple[int, ...], classes: int) -> None:
        super().__init__(shape[0], classes)
