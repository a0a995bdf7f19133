"""The one LightningModule that trains every network."""

from copy import deepcopy
from math import inf, isfinite
from typing import Any

import torch
from torch import nn, optim
from torch.nn.functional import cross_entropy

from imubench.core.errors import ImubenchError
from imubench.training.lightning import LightningModule
from imubench.training.recipe import Recipe

Batch = tuple[torch.Tensor, torch.Tensor]


class ClassifierModule(LightningModule):
    """Sums its losses and writes one row of `curve` an epoch, since logging each step is slow.

    It steps its own optimiser and schedule, which spares Lightning's per-step closures.
    """

    def __init__(
        self, network: nn.Module, recipe: Recipe, weights: torch.Tensor, steps: int
    ) -> None:
        super().__init__()
        self.automatic_optimization = False
        self.network, self.recipe, self.steps = network, recipe, steps
        self.weights = nn.Buffer(weights)
        self.curve: list[dict[str, float | None]] = []
        self.best_epoch, self._best_loss = 0, inf
        self._best_state: dict[str, Any] | None = None
        self._losses: list[torch.Tensor] = []
        self._validation: list[torch.Tensor] = []

    def configure_optimizers(self) -> optim.Optimizer:
        recipe = self.recipe
        free = [parameter for parameter in self.parameters() if parameter.requires_grad]
        options: dict[str, Any] = {"lr": recipe.learning_rate, "weight_decay": recipe.weight_decay}
        self._optimiser: optim.Optimizer
        if recipe.optimiser == "sgd":
            self._optimiser = optim.SGD(free, momentum=recipe.momentum, **options)
        elif recipe.optimiser == "rmsprop":  # with Keras's decay, which the papers used
            self._optimiser = optim.RMSprop(
                free, alpha=0.9, momentum=recipe.momentum, foreach=True, **options
            )
        else:
            kind = optim.AdamW if recipe.optimiser == "adamw" else optim.Adam
            self._optimiser = kind(free, fused=True, **options)
        self._plateau = optim.lr_scheduler.ReduceLROnPlateau(
            self._optimiser, patience=(recipe.patience or 0) // 2
        )
        self._step = 0
        return self._optimiser

    def training_step(self, batch: Batch, index: int) -> None:
        if self.recipe.schedule == "one-cycle":
            self._step += 1
            progress = self._step / (self.steps + 1)
            factor = min(progress / 0.15, (1 - progress) / 0.85)
            self._optimiser.param_groups[0]["lr"] = self.recipe.learning_rate * factor
        loss = self._loss(self.network(batch[0]), batch[1])
        self._optimiser.zero_grad()
        loss.backward()
        self._optimiser.step()
        self._losses.append(loss.detach())

    def validation_step(self, batch: Batch, index: int) -> None:
        logits, labels = self.network(batch[0]), batch[1]
        loss, correct = self._loss(logits, labels), (logits.argmax(dim=1) == labels).float().mean()
        self._validation.append(torch.stack([loss, correct]))

    def on_train_epoch_end(self) -> None:
        train_loss = torch.stack(self._losses).mean().item()
        if not isfinite(train_loss):
            raise ImubenchError(
                f"Training diverged in epoch {self.current_epoch + 1}: the loss is {train_loss}. "
                f"Lower the recipe's learning_rate from {self.recipe.learning_rate:g}."
            )
        loss = accuracy = None
        if self._validation:
            loss, accuracy = torch.stack(self._validation).mean(dim=0).tolist()
            self._follow(loss)
        self.curve.append(
            {
                "epoch": self.current_epoch + 1,
                "train_loss": train_loss,
                "validation_loss": loss,
                "validation_accuracy": accuracy,
            }
        )
        self._losses, self._validation = [], []

    def on_train_end(self) -> None:
        if self._best_state:
            self.network.load_state_dict(self._best_state)

    def _loss(self, logits: torch.Tensor, labels: torch.Tensor) -> torch.Tensor:
        losses = cross_entropy(
            logits, labels, reduction="none", label_smoothing=self.recipe.label_smoothing
        )
        return (losses * self.weights[labels]).mean()

    def _follow(self, loss: float) -> None:
        """Keep the best epoch's weights, and slow down or stop when the loss stalls."""
        if self.recipe.schedule == "plateau":
            self._plateau.step(loss)
        if loss < self._best_loss:
            self.best_epoch, self._best_loss = self.current_epoch, loss
            self._best_state = deepcopy(self.network.state_dict())
        elif self.current_epoch - self.best_epoch >= (self.recipe.patience or inf):
            self.trainer.should_stop = True
