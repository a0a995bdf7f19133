"""`imubench score`: rank predictions that were made elsewhere."""

from pathlib import Path
from typing import Annotated

import typer


def score(
    task: Annotated[str, typer.Argument(metavar="TASK")],
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            exists=True,
            dir_okay=False,
            help="CSV or Parquet, with `segment` (a row of load_task's X) and `predicted`.",
        ),
    ],
    name: Annotated[str, typer.Option(help="The model's name in the standings.")],
    protocol: Annotated[
        str | None, typer.Option(help="Default: the task's first that is not leaky.")
    ] = None,
    uses_context: Annotated[
        bool, typer.Option("--uses-context", help="The model saw neighbouring segments.")
    ] = False,
) -> None:
    """Rank predictions made elsewhere among the published runs. The row is marked unverified."""
    from imubench.api import submissions
    from imubench.plan.workspace import SCORED
    from imubench.report.documents import standings_text

    board = submissions.score(task, protocol, file, name, uses_context)
    typer.echo(standings_text(board))
    typer.echo(f"Kept in {SCORED / board.name / name}. The next `imubench run` shows it too.")
