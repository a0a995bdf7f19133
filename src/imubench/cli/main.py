"""The `imubench` command."""

import sys
from collections.abc import Callable

import typer

from imubench.cli import deploy, images, recordings, reference, score, workflow
from imubench.core import machine
from imubench.core.errors import ImubenchError

app = typer.Typer(
    help="Compare ways to classify movement from inertial sensors, and use the best.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
COMMANDS: dict[str, Callable[..., None]] = {
    "run": workflow.run,
    "score": score.score,
    "list": workflow.list_options,
    "init": workflow.init,
    "clean": workflow.clean,
    "images": images.images,
    "inspect": recordings.inspect,
    "convert": recordings.convert,
    "label": recordings.label,
    "add": recordings.add,
    "export": deploy.export,
    "predict": deploy.predict,
    "example": deploy.example,
}
for name, command in COMMANDS.items():
    app.command(name)(command)
app.add_typer(reference.app, name="reference")


def main() -> None:
    try:
        machine.pin_kernels()  # the commands import numerical libraries only once they run
        app()
    except (ImubenchError, OSError) as error:
        sys.exit(f"Error: {error}")
