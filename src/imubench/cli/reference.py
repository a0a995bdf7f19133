"""`imubench reference`: publish results, and check a rebuild against them."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer(help="Publish results, and compare a rebuild with them.", no_args_is_help=True)


@app.command()
def update(
    command: Annotated[
        str, typer.Option(help="The command that made the results, for the record.")
    ] = "snakemake --cores all --config suite=full",
) -> None:
    """Copy the small results to results/reference/, and refresh the tables in the docs."""
    from imubench.report import reference

    for path in reference.update(Path(), command):
        typer.echo(f"Wrote {path}")
    typer.echo(f"Recorded as made by `{command}`. If they were not, say so with --command.")


@app.command()
def compare(
    tolerance: Annotated[
        float, typer.Option(min=0, help="How far a score from 0 to 1 may differ.")
    ] = 1e-6,
) -> None:
    """Compare results/ with results/reference/. Exits with 1 if a score differs."""
    from imubench.report import reference

    found = reference.compare(Path(), tolerance)
    for run, difference in found.different.items():
        typer.echo(f"{run}: {difference}")
    typer.echo(
        f"Runs: {len(found.same)} agree within {tolerance:g}, {len(found.different)} differ, "
        f"{len(found.not_rebuilt)} not rebuilt, {len(found.new)} not in the reference."
    )
    if found.different:
        raise typer.Exit(1)
