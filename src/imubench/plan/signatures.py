"""Checking the keys beside a `_target_` against its source, before any job imports it."""

import ast
from collections.abc import Iterator
from typing import Any

from imubench.core.errors import ImubenchError, unknown
from imubench.plan.sources import read

PLAIN_TYPES: dict[str, tuple[type, ...]] = {
    "int": (int,),
    "float": (int, float),
    "bool": (bool,),
    "None": (type(None),),
}


def targets(config: Any, where: str = "") -> Iterator[tuple[str, dict[str, Any]]]:
    """Each mapping with a `_target_`, and its dotted key."""
    if isinstance(config, dict):
        if "_target_" in config:
            yield where, config
        for key, value in config.items():
            yield from targets(value, f"{where}.{key}")
    elif isinstance(config, list):
        for item in config:
            yield from targets(item, where)


def check_targets(config: Any, where: str) -> None:
    for key, node in targets(config, where):
        parameters = _parameters(str(node["_target_"]), key)
        if parameters is None:
            continue
        for name, value in node.items():
            if name in ("_target_", "_partial_"):
                continue
            if name not in parameters:
                raise unknown(f"key in {key}:", name, parameters)
            if (annotation := parameters[name]) and not _fits(value, annotation):
                raise ImubenchError(
                    f"{key}.{name} must be {ast.unparse(annotation)}, not {value!r}."
                )


def _parameters(target: str, key: str) -> dict[str, ast.expr | None] | None:
    """Names and annotations, or None where the source alone cannot tell them."""
    module, _, name = target.rpartition(".")
    source = read(module) if module else None
    if source is None:
        raise ImubenchError(f"{key}._target_: cannot find the module of '{target}'.")
    defined = {n.name: n for n in source.tree.body if isinstance(n, ast.ClassDef | ast.FunctionDef)}
    if name not in defined:
        if module.startswith("imubench."):
            raise unknown(f"{key}._target_", name, defined)
        return None
    node = defined[name]
    if isinstance(node, ast.ClassDef):
        methods = {n.name: n for n in node.body if isinstance(n, ast.FunctionDef)}
        if "__init__" not in methods:
            inherits = any(ast.unparse(base) not in FIELDLESS_BASES for base in node.bases)
            fields = [n for n in node.body if isinstance(n, ast.AnnAssign)]
            return None if inherits else {ast.unparse(n.target): n.annotation for n in fields}
        node = methods["__init__"]
    arguments = [*node.args.args, *node.args.kwonlyargs]
    return None if node.args.kwarg else {a.arg: a.annotation for a in arguments if a.arg != "self"}


FIELDLESS_BASES = {"Decoder", "Encoding", "Estimator", "Portable", "Protocol", "Segmenter"}


def _fits(value: Any, annotation: ast.expr) -> bool:
    """False only if a plain annotation rules the value out."""
    if isinstance(annotation, ast.BinOp):
        return _fits(value, annotation.left) or _fits(value, annotation.right)
    if isinstance(annotation, ast.Subscript) and ast.unparse(annotation.value) == "Literal":
        choices = (
            annotation.slice.elts if isinstance(annotation.slice, ast.Tuple) else [annotation.slice]
        )
        return value in map(ast.literal_eval, choices)
    return type(value) in PLAIN_TYPES.get(ast.unparse(annotation), (type(value),))
