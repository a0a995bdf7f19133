"""What the report is told beside its runs: the papers' claims, the panel, and today's wording."""

from pathlib import Path
from typing import Any

import yaml

from imubench.core.errors import ImubenchError
from imubench.core.files import check_version
from imubench.plan.schema import Config, check_names
from imubench.plan.workspace import conf_folders

PANEL_KEYS = ("tasks", "models", "strong_baselines", "elsewhere")
FIGURE_KEYS = ("source", "task", "metric", "best", "same_protocol")
# These are in no fingerprint, so a run's own copy of them may be out of date.
WORDING = {
    "task": ("description", "caveat", "metric", "protocols"),
    "protocol": ("description", "leaky"),
    "model": ("description", "citation"),
}


def read_claims() -> list[Config]:
    path, content = _read("papers.yaml")
    if not isinstance(content.get("claims"), list):
        raise ImubenchError(f"{path} must hold a list of claims.")
    return content["claims"]


def read_panel() -> Config:
    path, content = _read("panel.yaml")
    check_names("key", content, ("format_version", *PANEL_KEYS), str(path))
    panel = {key: content.get(key) or [] for key in PANEL_KEYS}
    for key, value in panel.items():
        if not isinstance(value, list):
            raise ImubenchError(f"{path}: {key} must be a list, not {value!r}.")
    for figure in panel["elsewhere"]:
        if not (isinstance(figure, dict) and figure.keys() >= set(FIGURE_KEYS)):
            raise ImubenchError(f"{path}: each of 'elsewhere' needs {', '.join(FIGURE_KEYS)}.")
    return panel


def wording(config: Config, **names: str) -> Config:
    """Today's words for the named task, protocol and model, if the configuration has them."""
    return {
        group: {key: config[group][name][key] for key in WORDING[group]}
        for group, name in names.items()
        if name in config[group]
    }


def _read(name: str) -> tuple[Path, dict[str, Any]]:
    path = next(folder / name for folder in conf_folders() if (folder / name).exists())
    try:
        content = dict(yaml.safe_load(path.read_text("utf-8")))
    except (yaml.YAMLError, ValueError, TypeError) as error:
        raise ImubenchError(f"{path} must hold keys and values: {error}") from error
    check_version(content.get("format_version", 1), 1, path)
    return path, content
