"""The `imubench` command."""

import sys

import typer

from imubench.cli import deploy, images, recordings, reference, workflow
from imubench.core.errors import ImubenchError

app = typer.Typer(
    help="Compare ways to classify movement from inertial sensors, and use the best.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command("list")(workflow.list_options)
app.command()(images.images)
for command in (workflow.run, workflow.init, workflow.clean):
    app.command()(command)
for command in (recordings.inspect, recordings.convert, recordings.label, recordings.add):
    app.command()(command)
for command in (deploy.export, deploy.predict, deploy.example):
    app.command()(command)
app.add_typer(reference.app, name="reference")


def main() -> None:
    try:
        app()
    except (ImubenchError, OSError) as error:
        sys.exit(f"Error: {error}")
