"""A reproducible benchmark for classifying human movement from inertial sensors."""

from os import PathLike
from typing import TYPE_CHECKING, Any

# Every job imports this package, so each function imports what it needs when it is called.
if TYPE_CHECKING:
    from pandas import DataFrame

    from imubench.api.tasks import Task
    from imubench.deploy.bundle import Bundle

__version__ = "0.2.0"


def load_task(name: str, protocol: str | None = None) -> "Task":
    """A task's labelled segments: `X`, `y`, `groups`, `classes`, `channels`, `rate`, `splits()`.

    The protocol is by default the task's first that is not leaky. The arrays are cached.
    """
    from imubench.api.tasks import load

    return load(name, protocol)


def evaluate(
    estimator: Any, task: "Task | str", name: str | None = None, seeds: int | None = None
) -> "DataFrame":
    """Train a scikit-learn-style estimator on each fold of a task, and return the standings.

    `estimator` may also map several names to estimators. `seeds` is by default the task's number.
    """
    from imubench.api import estimators

    return estimators.evaluate(estimator, task, name, seeds)


def load_bundle(path: str | PathLike[str]) -> "Bundle":
    """Open a file made by `imubench export`. Use its `predict` or `predict_array`."""
    from imubench.deploy.bundle import Bundle

    return Bundle.load(path)
