"""Stage: read a dataset into recordings."""

from pathlib import Path
from typing import Any

from imubench.core.targets import build
from imubench.datasets.download import fetch


def load(out: Path, name: str, source: dict[str, Any], loader: dict[str, Any]) -> None:
    read = build(loader | {"_partial_": True})
    (read(fetch(name, source)) if source else read()).save(out)
