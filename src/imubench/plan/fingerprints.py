"""Fingerprints: digests of all that decides an artifact's values."""

import hashlib
import json
import os
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from imubench.core.files import sha256
from imubench.plan.signatures import targets
from imubench.plan.sources import closure
from imubench.plan.workspace import OWN_FILES

# Libraries whose version can change a value, by import name.
DISTRIBUTIONS = {
    "actfast": "actfast",
    "aeon": "aeon",
    "charset_normalizer": "charset-normalizer",
    "efficientnet_lite_pytorch": "efficientnet-lite-pytorch",
    "matplotlib": "matplotlib",
    "numba": "numba",
    "numpy": "numpy",
    "onnxruntime": "onnxruntime",
    "openpyxl": "openpyxl",
    "optuna": "optuna",
    "pandas": "pandas",
    "pytorch_lightning": "pytorch-lightning",
    "scipy": "scipy",
    "sklearn": "scikit-learn",
    "sktime": "sktime",
    "torch": "torch",
    "xlrd": "xlrd",
}


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


@cache
def version(library: str) -> str | None:
    """The release, without a build's label: torch 2.13.0+cpu is 2.13.0."""
    try:
        return metadata.version(DISTRIBUTIONS[library]).partition("+")[0]
    except metadata.PackageNotFoundError:
        return None


def files_below(paths: Iterable[str | Path], without: Collection[Path] = ()) -> Iterator[Path]:
    """The files that these are or hold, in order, without hidden ones and Python's caches."""
    for path in map(Path, paths):
        if without and path.resolve() in without:
            continue
        if path.is_dir():
            inner = (p for p in path.iterdir() if not p.name.startswith((".", "__pycache__")))
            yield from files_below(sorted(inner), without)
        elif path.is_file():
            yield path


def contents(paths: Iterable[str | Path]) -> dict[str, str]:
    return {file.as_posix(): sha256(file) for file in files_below(paths)}


def data_contents(paths: Iterable[str]) -> dict[str, str]:
    """As `contents`, but a folder that is or holds the workspace counts without its own files."""
    paths = list(paths)
    own = {Path(name).resolve() for name in OWN_FILES} if any(map(os.path.isdir, paths)) else ()
    return {file.as_posix(): sha256(file) for file in files_below(paths, own)}


def provenance(
    function: str, arguments: Any
) -> tuple[dict[str, str], dict[str, str | None], set[str]]:
    """For a job: each module's digest, each library's version, and the files of those modules."""
    names = [function, *(node["_target_"] for _, node in targets(arguments))]
    code: dict[str, str] = {}
    versions: dict[str, str | None] = {}
    files: set[str] = set()
    for name in names:
        top = name.partition(".")[0]
        # A library's version stands for its source.
        modules, libraries = (
            ({}, frozenset([top])) if top in DISTRIBUTIONS else closure(name.rpartition(".")[0])
        )
        code |= {module: source.digest for module, source in modules.items()}
        files |= {str(source.path) for source in modules.values()}
        versions |= {DISTRIBUTIONS[used]: version(used) for used in libraries & set(DISTRIBUTIONS)}
    return code, dict(sorted(versions.items())), files
