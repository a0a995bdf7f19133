"""Whole batches cut from arrays in memory: no per-sample loading."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import ceil

import numpy as np
import torch

from imubench.models.base import Examples


@dataclass
class Batches:
    """Batches of nearly equal size, shuffled anew each epoch if `random` is given.

    None holds a single example, which batch norm could not take, unless there is only one.
    """

    examples: Examples
    size: int
    random: np.random.Generator | None = None
    augment: Callable[[np.ndarray], np.ndarray] | None = None

    def __len__(self) -> int:
        return max(1, min(ceil(len(self.examples) / self.size), len(self.examples) // 2))

    def __iter__(self) -> Iterator[tuple[torch.Tensor, torch.Tensor]]:
        count = len(self.examples)
        order = self.random.permutation(count) if self.random else np.arange(count)
        for rows in np.array_split(order, len(self)):
            batch = self.examples.take(rows)
            inputs = self.augment(batch.inputs()) if self.augment else batch.inputs()
            yield torch.from_numpy(inputs), torch.from_numpy(batch.labels)
