"""Trained decision trees as plain arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numba import njit

from imubench.core.portable import Portable
from imubench.models.base import Classifier, Footprint, softmax


class Tree(NamedTuple):
    """One entry per node. Inputs at or below the threshold go to the first child."""

    is_leaf: np.ndarray
    feature: np.ndarray
    threshold: np.ndarray
    children: np.ndarray  # (nodes, 2)
    value: np.ndarray  # (nodes, classes)


@dataclass(frozen=True, eq=False)
class Trees(Classifier, Portable):
    """The sum of one leaf per tree: probabilities, or logits if `boosted`.

    A node's index is negative for a leaf: -1 is the first row of `leaves`.
    """

    roots: np.ndarray
    feature: np.ndarray
    threshold: np.ndarray
    children: np.ndarray
    leaves: np.ndarray
    boosted: bool

    @classmethod
    def join(cls, trees: Sequence[Tree], boosted: bool) -> Self:
        sizes = [len(tree.is_leaf) for tree in trees]
        roots = np.cumsum([0, *sizes[:-1]])
        leaf, feature, threshold, children, value = map(np.concatenate, zip(*trees, strict=True))
        index = np.where(leaf, -np.cumsum(leaf), np.cumsum(~leaf) - 1).astype(np.int32)
        children = children + np.repeat(roots, sizes)[:, None]
        return cls(
            index[roots],
            feature[~leaf].astype(np.int32),
            threshold[~leaf],
            index[children[~leaf]],
            value[leaf].astype(np.float32),
            boosted,
        )

    def predict(self, inputs: np.ndarray) -> np.ndarray:
        flat = np.ascontiguousarray(inputs.reshape(len(inputs), -1), np.float32)
        total = _sum_leaves(
            flat, self.roots, self.feature, self.threshold, self.children, self.leaves
        )
        return softmax(total) if self.boosted else total / len(self.roots)

    def footprint(self) -> Footprint:
        size = Footprint.of(self.feature, self.threshold, self.children, self.leaves).size_bytes
        return Footprint(len(self.threshold) + int(np.count_nonzero(self.leaves)), size)


@njit(cache=True, boundscheck=True)  # the arrays may come from a bundle
def _sum_leaves(
    inputs: np.ndarray,
    roots: np.ndarray,
    feature: np.ndarray,
    threshold: np.ndarray,
    children: np.ndarray,
    leaves: np.ndarray,
) -> np.ndarray:
    total = np.zeros((len(inputs), leaves.shape[1]))
    for root in roots:
        for row in range(len(inputs)):
            node = root
            while node >= 0:
                node = children[node, int(inputs[row, feature[node]] > threshold[node])]
            for column in range(leaves.shape[1]):
                total[row, column] += leaves[-node - 1, column]
    return total
