"""How a network is optimised."""

from dataclasses import dataclass
from math import ceil
from typing import Literal

from imubench.core.errors import ImubenchError


@dataclass(frozen=True)
class Recipe:
    """Training stops after `epochs`, or at the end of the epoch that reaches `max_steps`.

    A small task gets more epochs, until they make `min_steps`. `adam` adds `weight_decay` to the
    gradient, and `adamw` takes it off the weights. `momentum` is for `sgd` and `rmsprop`.

    With `patience`, validation data picks the best epoch and ends training after that many
    without progress. Without it, the validation data is trained on too. `balance` weighs classes
    by their inverse frequency to that power.
    """

    epochs: int = 100
    max_steps: int | None = None
    batch_size: int = 64
    optimiser: Literal["adam", "adamw", "rmsprop", "sgd"] = "adamw"
    learning_rate: float = 0.001
    weight_decay: float = 0.0
    schedule: Literal["constant", "one-cycle", "plateau"] = "constant"
    patience: int | None = None
    label_smoothing: float = 0.0
    balance: float = 0.0
    momentum: float = 0.0
    min_steps: int = 0

    def __post_init__(self) -> None:
        for name in ("epochs", "max_steps", "batch_size", "learning_rate", "patience"):
            if (value := getattr(self, name)) is not None and value <= 0:
                raise ImubenchError(f"The recipe's {name} must be above 0, not {value}.")
        if self.momentum and self.optimiser.startswith("adam"):
            raise ImubenchError(f"The optimiser {self.optimiser} takes no momentum. Remove it.")

    def epochs_of(self, steps_per_epoch: int) -> int:
        """How many epochs a task of this size gets."""
        epochs = max(self.epochs, ceil(self.min_steps / steps_per_epoch))
        return min(epochs, ceil(self.max_steps / steps_per_epoch)) if self.max_steps else epochs
