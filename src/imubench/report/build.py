"""The leaderboard stage: from scored runs to every table, figure and the page."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from imubench.report import boards, documents, dvc_files, papers
from imubench.report.figures import write_figures
from imubench.report.markup import write_csv
from imubench.report.page import render
from imubench.report.results import Results
from imubench.report.runs import Entry


def build(
    out: Path | str,
    entries: Sequence[Entry],
    left_out: Sequence[Entry],
    sheets: Sequence[Entry],
    studies: Mapping[str, Path | str],
    claims: Sequence[Entry],
) -> None:
    """Write the outputs that docs/report.md lists into the empty folder `out`.

    `entries` hold task, protocol, model, and either run and scores (folders) or a failure.
    `left_out` holds task, protocol, model and reason; `sheets` task, encoding and path. `studies`
    maps a title to a folder with a summary.csv. `claims` are those of conf/papers.yaml.
    """
    out = Path(out)
    out.mkdir(parents=True, exist_ok=True)
    results = Results(entries, left_out, claims)
    write_csv(out / "leaderboard.csv", boards.COLUMNS, results.rows)
    write_csv(out / "papers.csv", papers.COLUMNS, results.papers)
    write_csv(out / "left_out.csv", ["task", "protocol", "model", "reason"], results.left_out)
    dvc_files.write_metrics(out / "metrics.json", results)
    dvc_files.write_plots(out / "plots", results)
    documents.write_tables(out / "tables", results)
    (out / "summary.txt").write_text(documents.summary(results), "utf-8")
    write_figures(out / "figures", results)
    (out / "report.html").write_text(render(results, out / "figures", sheets, studies), "utf-8")
