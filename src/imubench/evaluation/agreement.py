"""How well two ways to measure the same thing agree."""

import numpy as np

NORMAL_95 = 1.96


def limits_of_agreement(measured: np.ndarray, reference: np.ndarray) -> tuple[float, float, float]:
    """The mean of measured less reference, and the limits that hold 95% of such differences.

    Bland and Altman, "Statistical methods for assessing agreement between two methods of clinical
    measurement". Both arrays are (pairs,). What too few pairs cannot show is NaN.
    """
    differences = np.subtract(measured, reference)
    bias = float(differences.mean()) if len(differences) else np.nan
    spread = NORMAL_95 * float(differences.std(ddof=1)) if len(differences) > 1 else np.nan
    return bias, bias - spread, bias + spread


def icc_2_1(ratings: np.ndarray) -> float:
    """Two-way random effects, absolute agreement, single measures; `ratings` is (targets, raters).

    Shrout and Fleiss, "Intraclass correlations: uses in assessing rater reliability".
    """
    targets, raters = ratings.shape
    if targets < 2 or not np.ptp(ratings):
        return np.nan
    rows, columns = ratings.mean(axis=1, keepdims=True), ratings.mean(axis=0, keepdims=True)
    between_targets, between_raters = raters * rows.var(ddof=1), targets * columns.var(ddof=1)
    residuals = ratings - rows - columns + ratings.mean()
    error = np.square(residuals).sum() / ((targets - 1) * (raters - 1))
    total = between_targets + (raters - 1) * error + raters * (between_raters - error) / targets
    return float((between_targets - error) / total) if total else np.nan
