"""Scores of confusion matrices.

A matrix has shape (classes, classes + 1): truth by row, prediction by column, and a last column
for segments left unknown, which count as wrong. Every function also takes a stack of matrices.
A score that is not defined, such as the recall of a class that never occurs, is NaN.
"""

import numpy as np


def confusions(
    truth: np.ndarray, predicted: np.ndarray, classes: int, groups: np.ndarray
) -> np.ndarray:
    """A matrix for each group id: (groups, classes, classes + 1). Unknown is predicted as -1."""
    shape = (int(groups.max()) + 1, classes, classes + 1)
    cells = np.ravel_multi_index((groups, truth, predicted % (classes + 1)), shape)
    return np.bincount(cells, minlength=np.prod(shape)).reshape(shape)


def outcomes(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each class: how often it was found rightly, how often it occurs, how often it is said."""
    return matrix.diagonal(axis1=-2, axis2=-1), matrix.sum(-1), matrix.sum(-2)[..., :-1]


def ratio(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    return part / np.where(whole > 0, whole, np.nan)


def defined_mean(values: np.ndarray, axis: int = -1) -> np.ndarray:
    """The mean of the values that are not NaN; NaN, without a warning, if there is none."""
    return ratio(np.nansum(values, axis), np.isfinite(values).sum(axis))


def accuracy(matrix: np.ndarray) -> np.ndarray:
    hits, support, _ = outcomes(matrix)
    return ratio(hits.sum(-1), support.sum(-1))


def precision(matrix: np.ndarray) -> np.ndarray:
    hits, _, said = outcomes(matrix)
    return ratio(hits, said)


def recall(matrix: np.ndarray) -> np.ndarray:
    hits, support, _ = outcomes(matrix)
    return ratio(hits, support)


def specificity(matrix: np.ndarray) -> np.ndarray:
    hits, support, said = outcomes(matrix)
    return 1 - ratio(said - hits, support.sum(-1, keepdims=True) - support)


def f1(matrix: np.ndarray) -> np.ndarray:
    hits, support, said = outcomes(matrix)
    return ratio(2 * hits, support + said)


def macro_f1(matrix: np.ndarray) -> np.ndarray:
    """Mean F1 of the classes that occur or are predicted, as in scikit-learn."""
    return defined_mean(f1(matrix))


def occurring_macro_f1(matrix: np.ndarray) -> np.ndarray:
    """Mean F1 of the classes that occur, so that one stray guess adds no zero to the mean."""
    return defined_mean(np.where(matrix.sum(-1) > 0, f1(matrix), np.nan))


def balanced_accuracy(matrix: np.ndarray) -> np.ndarray:
    return defined_mean(recall(matrix))


def get_up_scores(matrix: np.ndarray, is_transition: np.ndarray) -> dict[str, np.ndarray]:
    """The metrics of Chandrasekaran et al., "Get Up!", for activities and for transitions.

    Their accuracy is (sensitivity + specificity) / 2 and their error is that of one class against
    the rest. Each is a mean over the classes that occur.
    """
    hits, support, said = outcomes(matrix)
    balance = (recall(matrix) + specificity(matrix)) / 2
    error = ratio(support + said - 2 * hits, support.sum(-1, keepdims=True))
    error = np.where(support > 0, error, np.nan)
    return {
        "getup_activity_accuracy": defined_mean(balance[..., ~is_transition]),
        "getup_transition_accuracy": defined_mean(balance[..., is_transition]),
        "getup_activity_error": defined_mean(error[..., ~is_transition]),
        "getup_transition_error": defined_mean(error[..., is_transition]),
        "getup_overall_error": defined_mean(error),
    }


def macro_f1_interval(matrices: np.ndarray, resamples: int = 2000) -> tuple[float, float]:
    """The 95% percentile interval of pooled macro-F1, from a bootstrap over units.

    `matrices` is (units, seeds, classes, classes + 1). A class that a resample loses is left out
    of that resample's mean. Every model gets the same resamples. One unit gives NaN.
    """
    units = len(matrices)
    if units < 2:
        return np.nan, np.nan
    draws = np.random.default_rng(0).multinomial(units, np.full(units, 1 / units), resamples)
    hits, support, said = (np.tensordot(draws.astype(float), n, 1) for n in outcomes(matrices))
    lost = (support == 0) & (matrices.sum((0, -1)) > 0)
    scores = defined_mean(np.where(lost, np.nan, ratio(2 * hits, support + said))).mean(-1)
    low, high = np.quantile(scores, [0.025, 0.975])
    pooled = macro_f1(matrices.sum(0)).mean()
    return float(min(low, pooled)), float(max(high, pooled))
