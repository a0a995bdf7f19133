"""Checking the keys beside a `_target_` against its source, before any job imports it."""

import ast
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeGuard

from imubench.core.errors import ImubenchError, unknown
from imubench.plan.sources import Module, read
from imubench.plan.workspace import PACKAGE

FIELDLESS_BASES = {"Decoder", "Encoding", "Estimator", "Portable", "Protocol", "Segmenter"}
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
        raise _unknown_module(module, key)
    aliases = _aliases(source)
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
            annotations = {
                ast.unparse(n.target): aliases.get(ast.unparse(n.annotation), n.annotation)
                for n in fields
            }
            return None if inherits else dict(annotations)
        node = methods["__init__"]
    arguments = [*node.args.args, *node.args.kwonlyargs]
    return None if node.args.kwarg else {a.arg: a.annotation for a in arguments if a.arg != "self"}


def _aliases(source: Module) -> dict[str, ast.expr]:
    """Names for a `Literal[...]`, in a module or the parts of imubench that it imports."""
    imported = (read(name) for name in source.imports if name.startswith("imubench."))
    return {
        ast.unparse(node.targets[0]): node.value
        for module in (*filter(None, imported), source)
        for node in module.tree.body
        if isinstance(node, ast.Assign) and _is_literal(node.value)
    }


def _is_literal(node: ast.expr) -> TypeGuard[ast.Subscript]:
    return isinstance(node, ast.Subscript) and ast.unparse(node.value) == "Literal"


def _unknown_module(module: str, key: str) -> ImubenchError:
    files = [path.relative_to(PACKAGE.parent) for path in PACKAGE.rglob("*.py")]
    files += [*Path().glob("*.py"), *Path().glob("*/*.py")]
    nearest = get_close_matches(module, [".".join(f.with_suffix("").parts) for f in files], n=1)
    hint = f"Did you mean '{nearest[0]}'?" if nearest else "Write MODULE.NAME."
    return ImubenchError(f"{key}._target_: cannot find the module '{module}'. {hint}")


def _fits(value: Any, annotation: ast.expr) -> bool:
    """False only if a plain annotation rules the value out."""
    if isinstance(annotation, ast.BinOp):
        return _fits(value, annotation.left) or _fits(value, annotation.right)
    if _is_literal(annotation):
        choices = (
            annotation.slice.elts if isinstance(annotation.slice, ast.Tuple) else [annotation.slice]
        )
        return value in map(ast.literal_eval, choices)
    return type(value) in PLAIN_TYPES.get(ast.unparse(annotation), (type(value),))
