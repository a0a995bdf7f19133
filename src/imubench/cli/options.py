"""The reading options that `inspect`, `convert`, `add`, `label` and `predict` share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import fields
from typing import Annotated, Any

import typer

from imubench.readers.options import ReadOptions

HELP = {
    "columns": "Each column's role in turn (time,acc_x,acc_y,acc_z,-,label), or pairs such as "
    "time=Zeit,label=Phase.",
    "sensor": "What bare x, y, z columns hold: acc, lin_acc or gyro.",
    "device": "The device to read, where a file holds several: a part of its name.",
    "acc_unit": "g, m/s2, mg, a part such as '1/64 g', or the m/s2 in one count.",
    "gyro_unit": "rad/s, deg/s, or the rad/s in one count.",
    "time_unit": "s, ms, us, ns, min, h or days.",
    "gravity": "Whether acceleration has gravity: included or removed.",
    "sample_rate": "The rate in Hz of files without a time column.",
    "flip_acc": "Turn the sign of acceleration, as between iOS and Android.",
    "max_gap": "Gaps up to this many seconds are filled; longer ones split the recording.",
    "date_order": "How to read 01/02/2025: dmy or mdy.",
    "encoding": "The encoding of text that is not Unicode, such as cp1251.",
    "acc_offset": "The number that stands for no acceleration, in files of raw counts.",
    "subject": "The person to read, where a file holds several.",
    "placements": "The placements to join, as they appear in the names of files or devices "
    "(thigh,wrist), or each with a part of such a name (thigh=0A01,wrist=0A02).",
}


def with_read_options(command: Callable[..., None]) -> Callable[..., None]:
    """Offer a command's parameter `options: ReadOptions` as one option for each field."""
    added = [
        inspect.Parameter(
            field.name,
            inspect.Parameter.KEYWORD_ONLY,
            default=field.default,
            annotation=Annotated[
                field.type,
                typer.Option(
                    f"--{field.name.replace('_', '-')}",
                    help=HELP[field.name],
                    rich_help_panel="Reading (only where a message asks for it)",
                ),
            ],
        )
        for field in fields(ReadOptions)
    ]

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        options = ReadOptions(**{option.name: arguments.pop(option.name) for option in added})
        command(**arguments, options=options)

    own = [p for p in inspect.signature(command).parameters.values() if p.name != "options"]
    wrapper.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in own + added}
    return wrapper
