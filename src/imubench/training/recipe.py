"""How a network is optimised."""

from dataclasses import dataclass
from typing import Literal

from imubench.core.errors import ImubenchError


@dataclass(frozen=True)
class Recipe:
    """Training stops after `epochs`, or at the end of the epoch that reaches `max_steps`.

    With `patience`, validation data picks the best epoch and ends training after that many
    without progress. Without it, the validation data is trained on too. `balance` weighs classes
    by their inverse frequency to that power.
    """

    epochs: int = 100
    max_steps: int | None = None
    batch_size: int = 64
    optimiser: Literal["adam", "rmsprop", "sgd"] = "adam"
    learning_rate: float = 0.001
    weight_decay: float = 0.0
    schedule: Literal["constant", "one-cycle", "plateau"] = "constant"
    patience: int | None = None
    label_smoothing: float = 0.0
    balance: float = 0.0

    def __post_init__(self) -> None:
        for name in ("epochs", "max_steps", "batch_size", "learning_rate", "patience"):
            if (value := getattr(self, name)) is not None and value <= 0:
                raise ImubenchError(f"The recipe's {name} must be above 0, not {value}.")
