"""A reproducible benchmark for classifying human movement from inertial sensors."""

from os import PathLike
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from imubench.deploy.bundle import Bundle

__version__ = "0.1.0"


def load_bundle(path: str | PathLike[str]) -> "Bundle":
    """Open a file made by `imubench export`. Use its `predict` or `predict_array`."""
    from imubench.deploy.bundle import Bundle  # every job imports this package: keep it light

    return Bundle.load(path)
