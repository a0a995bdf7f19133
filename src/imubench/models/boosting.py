"""Gradient-boosted trees on binned features (Friedman, "Greedy function approximation")."""

from dataclasses import dataclass

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

from imubench.models.base import Estimator, TrainingData
from imubench.models.trees import Tree, Trees


@dataclass(frozen=True)
class Boosting(Estimator):
    rounds: int = 80
    learning_rate: float = 0.15
    leaves: int = 12
    features: float = 0.3

    def fit(self, data: TrainingData) -> Trees:
        booster = HistGradientBoostingClassifier(
            max_iter=self.rounds,
            learning_rate=self.learning_rate,
            max_leaf_nodes=self.leaves,
            max_features=self.features,
            min_samples_leaf=int(np.clip(len(data.examples) // 20, 1, 20)),
            l2_regularization=1.0,
            max_bins=63,
            early_stopping=False,
            random_state=data.seed,
        ).fit(data.examples.flat(), data.examples.labels)
        return as_arrays(booster, data.classes)


def as_arrays(booster: HistGradientBoostingClassifier, classes: int) -> Trees:
    # With two classes, only the second has trees.
    columns = np.eye(classes)[-booster.n_trees_per_iteration_ :]
    zero = np.zeros(1, int)
    baseline = booster._baseline_prediction @ columns
    trees = [Tree(zero == 0, zero, zero * 0.0, np.zeros((1, 2), int), baseline)]
    for stage in booster._predictors:
        for column, predictor in zip(columns, stage, strict=True):
            nodes = predictor.nodes
            trees.append(
                Tree(
                    nodes["is_leaf"] > 0,
                    nodes["feature_idx"],
                    nodes["num_threshold"],
                    np.column_stack([nodes["left"], nodes["right"]]).astype(int),
                    np.outer(nodes["value"], column),
                )
            )
    return Trees.join(trees, boosted=True)
