"""Objects from configuration."""

from collections.abc import Mapping
from copy import deepcopy
from functools import partial
from pkgutil import resolve_name
from typing import Any


def build(config: Any) -> Any:
    """Call every `_target_` with the keys beside it, innermost first, as Hydra does.

    Jobs get configuration that is already resolved. Handing it to Hydra again would cost each job
    its import, and would read `${...}` in a user's file name as an interpolation.
    """
    if isinstance(config, list):
        return [build(item) for item in config]
    if not isinstance(config, dict):
        return config
    values = {key: build(value) for key, value in config.items()}
    if "_target_" not in values:
        return values
    target = resolve_name(values.pop("_target_"))
    return partial(target, **values) if values.pop("_partial_", False) else target(**values)


def with_values(config: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of `config` with values set under dotted keys."""
    changed = deepcopy(dict(config))
    for key, value in values.items():
        *parents, last = key.split(".")
        node = changed
        for parent in parents:
            node = node.setdefault(parent, {})
        node[last] = value
    return changed
