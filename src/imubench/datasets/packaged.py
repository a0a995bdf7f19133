"""Data and weights that come inside installed packages."""

from importlib.util import find_spec
from pathlib import Path

from imubench.core import files
from imubench.core.errors import ImubenchError


def packaged_file(package: str, file: str, sha256: str) -> Path:
    """The checked path of `file` inside a top-level package, which is never imported.

    `package` is the import name, and `file` is relative to the package's own folder.
    """
    remedy = "Reinstall imubench with its dependencies, at the versions that it pins."
    spec = find_spec(package.partition(".")[0])
    if spec is None:
        raise ImubenchError(f"The package {package}, which holds {file}, is missing. {remedy}")
    for folder in spec.submodule_search_locations or ():
        if (path := Path(folder, file)).is_file():
            if files.sha256(path) != sha256:
                raise ImubenchError(f"{path} does not have the expected SHA-256. {remedy}")
            return path
    raise ImubenchError(f"The package {package} lacks {file}. {remedy}")
