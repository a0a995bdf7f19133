"""Reading the packaged datasets' pickles without running code that they name."""

import codecs
import pickle
from collections.abc import Mapping
from io import BufferedIOBase
from typing import Any

import numpy as np
from numpy._core.multiarray import _reconstruct

from imubench.core.errors import ImubenchError

ARRAYS = {
    "numpy.core.multiarray._reconstruct": _reconstruct,
    "numpy.ndarray": np.ndarray,
    "numpy.dtype": np.dtype,
    "_codecs.encode": codecs.encode,
}


def unpickle(stream: BufferedIOBase, stand_ins: Mapping[str, Any] | None = None) -> Any:
    """Load plain containers, NumPy arrays, and the dotted names that `stand_ins` replaces."""
    allowed = {**ARRAYS, **(stand_ins or {})}

    class Unpickler(pickle.Unpickler):
        def find_class(self, module: str, name: str) -> Any:
            if f"{module}.{name}" not in allowed:
                raise ImubenchError(
                    f"{getattr(stream, 'name', 'A pickle')} asks for {module}.{name}, which is "
                    "not allowed. Reinstall the package that holds it."
                )
            return allowed[f"{module}.{name}"]

    return Unpickler(stream).load()
