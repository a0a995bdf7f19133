"""Hydra composes conf/, params.yaml and overrides into plain data."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import cast

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from imubench.core.errors import ImubenchError, unknown
from imubench.core.files import read_json, write_json
from imubench.plan.fingerprints import contents, digest
from imubench.plan.schema import GROUPS, SELECTION, Config, merged, validated
from imubench.plan.workspace import conf_folders


def load_config(overrides: Sequence[str] = (), cache: Path | None = None) -> Config:
    """Every option of every group by name, and under `select` what to run.

    Later wins: conf/, the budget's overlay, params.yaml, then `KEY=VALUE` overrides.
    The composed conf/, which takes most of the time, is kept in the folder `cache`.
    """
    try:
        requested = _requested(overrides)
        select = {key: requested.pop(key, default) for key, default in SELECTION.items()}
        for key in ("suite", "budget"):
            if isinstance(select[key], dict | list):
                raise ImubenchError(f"'{key}' takes one name. For its keys, edit conf/{key}/.")
        config = _cached_groups(cache) if cache else _groups()
        if select["budget"] not in config["budget"]:
            raise unknown("budget", select["budget"], config["budget"])
        budgets = list(config["budget"])
        config["budget"] = config["budget"][select["budget"]]
        _overlay(config, {"model": config["budget"].pop("model", {})})
        _overlay(config, requested)
        resolved = cast(Config, OmegaConf.to_container(OmegaConf.create(config), resolve=True))
    except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
        cause = str(error).partition("Config search path:")[0].strip()
        raise ImubenchError(f"The configuration cannot be read: {cause}") from error
    return validated(resolved | {"select": select, "budgets": budgets})


def _requested(overrides: Sequence[str]) -> Config:
    params = Path("params.yaml")
    written = OmegaConf.load(params) if params.exists() else OmegaConf.create()
    if not OmegaConf.is_dict(written):
        raise ImubenchError("params.yaml must hold keys and values, such as 'suite: starter'.")
    for override in overrides:
        if "=" not in override:
            raise ImubenchError(f"'{override}' is not an override. Write KEY=VALUE.")
    typed = OmegaConf.from_dotlist([override.lstrip("+") for override in overrides])
    return cast(Config, OmegaConf.to_container(OmegaConf.merge(written, typed)))


def _cached_groups(cache: Path) -> Config:
    key = digest(
        [
            {Path(path).relative_to(root).as_posix(): sha for path, sha in contents([root]).items()}
            for root in (*conf_folders(), Path(__file__))
        ]
    )
    file = cache / f"conf-{key[:16]}.json"
    with suppress(ImubenchError, FileNotFoundError):
        return read_json(file)
    write_json(file, _groups())
    return read_json(file)


def _groups() -> Config:
    """Compose each file into `<group>.<name>`."""
    first, *others = conf_folders()
    config: Config = {group: {} for group in GROUPS}
    searchpath = [f"file://{folder}" for folder in others]
    with initialize_config_dir(str(first), version_base="1.3"):
        for group in GROUPS:
            names = sorted({p.stem for f in (first, *others) for p in (f / group).glob("*.yaml")})
            defaults = [{f"{group}@{group}.n{index}": name} for index, name in enumerate(names)]
            node = {"defaults": [*defaults, "_self_"], "hydra": {"searchpath": searchpath}}
            ConfigStore.instance().store("imubench", node)
            options = cast(Config, OmegaConf.to_container(compose("imubench")))[group]
            config[group] = {name: options[f"n{index}"] for index, name in enumerate(names)}
            for name, option in config[group].items():
                if not isinstance(option, dict):
                    raise ImubenchError(f"conf/{group}/{name}.yaml must hold keys and values.")
    for model in config["model"].values():
        _name_encoding(model)
    return config


def _overlay(config: Config, changes: Config) -> None:
    for group, options in changes.items():
        if group not in GROUPS:
            raise unknown("key", group, [*SELECTION, *GROUPS])
        if not isinstance(options or {}, dict):
            raise ImubenchError(
                f"'{group}' takes keys, as in {group}.NAME.KEY=VALUE. "
                "To choose what runs, set tasks or models."
            )
        for name, change in (options or {}).items():
            if name not in config[group]:
                raise unknown(group, name, config[group])
            if not isinstance(change, dict):
                raise ImubenchError(f"{group}.{name} takes keys, as in {group}.{name}.KEY=VALUE.")
            config[group][name] = merged(config[group][name], _name_encoding(change))


def _name_encoding(model: Config) -> Config:
    """`encoding: gasf` is short for `encoding: {name: gasf}`, beside which keys may be set."""
    if isinstance(model.get("encoding"), str):
        model["encoding"] = {"name": model["encoding"]}
    return model
