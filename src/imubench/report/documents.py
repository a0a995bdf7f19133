"""The results as text: Markdown and LaTeX tables, and the summary that ends a run."""

import re
import textwrap
from pathlib import Path

from imubench.report import papers, tables
from imubench.report.boards import Board
from imubench.report.findings import conclusion
from imubench.report.markup import Table, latex_text, markdown_text, one_line, shorten
from imubench.report.results import Results

WIDTH = 100
LEGEND = "Tied: a paired test cannot tell the model from the best."


def caption(board: Board) -> str:
    if not board.runs:
        return f"{board.name}: every model failed"
    segments = board.runs[0].scores["segments"]
    return f"{board.name}: {segments:,} segments, {board.units}, tested on {board.tested_on}"


def context_note(board: Board) -> str:
    return f"† Sees neighbouring segments. {board.caveat or ''}".strip() * bool(board.with_context)


def write_tables(folder: Path, results: Results) -> None:
    """Each table as NAME.md and NAME.tex, and headline.md for the README."""
    folder.mkdir()
    sections: dict[str, list[tuple[str, Table, str]]] = {
        "leaderboards": [
            (caption(board), tables.leaderboard(board), context_note(board))
            for board in results.boards
        ],
        "papers": [
            (paper, tables.claims(rows), papers.departures(rows))
            for paper, rows in papers.by_paper(results.papers).items()
        ],
        "controls": [
            (question, tables.control(rows), conclusion(rows))
            for question, rows in results.controls.items()
        ],
        "leakage": [("The leakage gap", tables.leakage(results.leakage), "")],
        "ranks": [],
    }
    if ranking := results.ranking:
        tasks = ", ".join(board.task for board in results.ranked_on)
        note = f"Over {tasks}. The critical difference is {ranking.critical_difference:.2f}."
        sections["ranks"].append(("Mean ranks", tables.ranks(ranking), note))
    for name, parts in sections.items():
        (folder / f"{name}.md").write_text("\n".join(_markdown(*part) for part in parts), "utf-8")
        (folder / f"{name}.tex").write_text("\n".join(_latex(*part) for part in parts), "utf-8")
    (folder / "headline.md").write_text(_headline(results.headline), "utf-8")


def _markdown(title: str, table: Table, note: str) -> str:
    # A leading number or dash would start a list.
    paragraph = re.sub(r"^(\d*)([-+.)])(?= )", r"\1\\\2", markdown_text(note))
    return f"### {markdown_text(title)}\n\n{table.markdown()}" + f"\n{paragraph}\n" * bool(note)


def _latex(title: str, table: Table, note: str) -> str:
    """Notes in cells are too long for a printed table, and only the Markdown has them."""
    columns = [column for column in table.columns if column.key not in ("remark", "where")]
    body = Table(columns, table.rows).latex()
    return (
        "\\begin{table}\n\\centering\n"
        f"\\caption{{{latex_text(title)}}}\n"
        f"\\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{%\n{body}}}\n"
        + f"\\par\\smallskip{{\\footnotesize {latex_text(note)}}}\n" * bool(note)
        + "\\end{table}\n"
    )


def _headline(board: Board | None, top: int = 6) -> str:
    """The best models, always with the best single-window one and the last."""
    if board is None:
        return "No model finished.\n"
    table = tables.leaderboard(board, tables.BRIEF)
    shown = {run.model for run in (*board.runs[:top], *board.single_window[:2], board.runs[-1])}
    rows = [row for row in table.rows if row["model"] in shown]
    note = f"{caption(board)}; {len(rows)} of {len(board.runs)} models. {LEGEND} "
    return f"{Table(table.columns, rows).markdown()}\n{markdown_text(note + context_note(board))}\n"


def summary(results: Results) -> str:
    """The leaderboards as plain text, at most `WIDTH` columns wide."""
    blocks = []
    for board in results.boards:
        notes = [context_note(board)]
        notes += [f"{model} failed: {shorten(why, 300)}" for model, why in board.failures.items()]
        table = tables.leaderboard(board, tables.BRIEF).plain(WIDTH)
        blocks.append(_wrap(caption(board)) + table + "".join(map(_wrap, notes)))
    closing = [LEGEND if blocks else "No model was run."]
    closing += [f"{question} {conclusion(rows)}" for question, rows in results.controls.items()]
    if results.left_out:
        closing.append(f"Pairings left out: {len(results.left_out)}; left_out.csv says why.")
    return "\n".join([*blocks, "".join(map(_wrap, closing))])


def _wrap(text: str) -> str:
    return "".join(line + "\n" for line in textwrap.wrap(one_line(text), WIDTH))
