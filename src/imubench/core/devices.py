"""Choosing where networks run, by trying it: a GPU can be present and still unusable."""

import logging
import os
import warnings
from functools import cache

import torch

from imubench.core.errors import ImubenchError, unknown

log = logging.getLogger(__name__)

DEVICE_VARIABLE = "IMUBENCH_DEVICE"
CHOICES = ("auto", "cpu", "cuda", "mps")


@cache
def device() -> str:
    """`cpu`, `cuda` or `mps`. A GPU that was asked for by name is never replaced."""
    if (wanted := os.environ.get(DEVICE_VARIABLE) or "auto") not in CHOICES:
        raise unknown(DEVICE_VARIABLE, wanted, CHOICES)
    chosen = _gpu_present() if wanted == "auto" else wanted
    if chosen != "cpu" and (fault := _fault(chosen)):
        if wanted != "auto":
            raise ImubenchError(
                f"{DEVICE_VARIABLE} asks for {chosen}, which does not work here ({fault}). "
                "Set it to cpu, or update the driver."
            )
        log.warning(
            f"Using the CPU, since the GPU does not work ({fault}). "
            f"Update its driver, or set {DEVICE_VARIABLE}=cpu to stop trying it."
        )
        chosen = "cpu"
    log.log(logging.DEBUG if chosen == "cpu" else logging.INFO, f"Networks run on {chosen}.")
    return chosen


def _gpu_present() -> str:
    with warnings.catch_warnings(action="ignore"):
        if torch.cuda.device_count():  # counts a card even if its driver is too old
            return "cuda"
        return "mps" if torch.backends.mps.is_available() else "cpu"


def _fault(name: str) -> str | None:
    """Why a convolution and its gradient cannot be computed there, if they cannot."""
    try:
        with warnings.catch_warnings(action="ignore"):
            ones = torch.ones(1, 1, 4, 4, device=name, requires_grad=True)
            total = torch.nn.functional.conv2d(ones, ones).sum()
            total.backward()
            total.item()  # kernels fail only when they are waited for
    except Exception as error:  # each backend has its own kinds
        return str(error).strip().partition("\n")[0].rstrip(".")[:200] or type(error).__name__
    return None
