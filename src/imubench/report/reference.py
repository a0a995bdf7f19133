"""results/reference/: the published records, and the tables and pages that follow from them."""

import os
import platform
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from imubench import __version__
from imubench.core import machine
from imubench.core.errors import ImubenchError
from imubench.core.files import atomic, check_version, read_json, write_json
from imubench.plan.compose import load_config
from imubench.plan.declarations import read_claims, wording
from imubench.plan.workspace import REFERENCE, RESULTS, STATE
from imubench.report import columns, documents, overview, papers, publishing, records
from imubench.report.figures import write_figures
from imubench.report.markup import markdown_text, read_csv, write_csv
from imubench.report.results import Results
from imubench.report.runs import Run
from imubench.report.tables import from_csv

FORMAT_VERSION = 1
# What only a build can make, and `update` copies. All else follows from the records.
COPIED = ("left_out.csv", "figures/attention.png", "figures/tsne.png")
DERIVED = ("leaderboard.csv", "papers.csv", "tables/*.md", "figures/[ch]*.png")


def publish(workspace: Path, folders: Sequence[Path], budget: str | None) -> dict[Path, str]:
    """Add or replace these run folders' records. Returns what became of each record."""
    return _add(workspace, [publishing.scored(folder, budget) for folder in folders], {})


def update(workspace: Path, command: str) -> list[Path]:
    """Publish every run of the build in `workspace`/results, which `command` made.

    Returns what was written.
    """
    results, reference = workspace / RESULTS, workspace / REFERENCE
    board = built_rows(workspace)
    if failed := [row["name"] for row in board if row["macro_f1"] is None]:
        raise ImubenchError(f"These runs failed: {', '.join(failed)}. Mend them and run again.")
    runs = [publishing.scored(workspace / row["run_dir"], row.get("budget")) for row in board]
    copies = (name for name in COPIED if (results / name).exists())
    _add(workspace, runs, {reference / name: (results / name).read_bytes() for name in copies})
    _note_origin(reference, "results", command)
    return refresh(workspace)


def refresh(workspace: Path) -> list[Path]:
    """Remake all that follows from the records and results/speed.csv. Returns what was written."""
    reference, config = workspace / REFERENCE, load_config(cache=workspace / STATE)
    _add(workspace, [], {})
    _take_speeds(workspace)
    runs = [
        run.described(wording(config, task=run.task, protocol=run.protocol))
        for run in published_in(workspace)
    ]
    results = Results([], [], read_claims(), others=runs, whole_field=True)
    with TemporaryDirectory() as name:
        scratch = Path(name)
        listed = [*results.columns, *columns.ORIGIN, "commit", "hardware"]
        write_csv(scratch / "leaderboard.csv", listed, results.standings)
        write_csv(scratch / "papers.csv", papers.COLUMNS, results.papers)
        documents.write_tables(scratch / "tables", results)
        write_figures(scratch / "figures", results)
        _mirror(scratch, reference)
    _drop_from_left_out(reference, runs)
    return [reference, *_refresh_pages(workspace, results)]


def published_in(workspace: Path) -> list[Run]:
    """The workspace's own records, which the first release kept as one table."""
    reference = workspace / REFERENCE
    if (reference / "records").exists() or not (reference / "leaderboard.csv").exists():
        return records.load_all([reference / "records"])
    origin = _read_provenance(reference).get("results", {})
    return records.of_first_release(reference / "leaderboard.csv", origin)


def built_rows(workspace: Path) -> list[dict]:
    """The rows of results/leaderboard.csv, each with its `name` and, if known, its `budget`."""
    path, standings = workspace / RESULTS / "leaderboard.csv", workspace / RESULTS / "standings.csv"
    if not path.exists():
        raise ImubenchError(f"{path} is missing. Run the benchmark first.")
    names = ["task", "protocol", "model"]
    numbers = ["macro_f1", "macro_f1_fold_mean", "macro_f1_seed_sd", "accuracy", "segments"]
    types = dict.fromkeys([*names, "run_dir"], str) | dict.fromkeys(numbers, float)
    table = read_csv(path, usecols=list(types), dtype=types)
    if standings.exists():
        budgets = read_csv(standings, usecols=["run_dir", "budget"], dtype=str).dropna()
        table = table.merge(budgets, how="left", on="run_dir")
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    return [row | {"name": "/".join(row[key] for key in names)} for row in rows]


def _add(workspace: Path, runs: Sequence[Run], more: dict[Path, bytes]) -> dict[Path, str]:
    reference = workspace / REFERENCE
    earlier = [] if (reference / "records").exists() else published_in(workspace)
    return publishing.add(reference, [*earlier, *runs], more)


def _take_speeds(workspace: Path) -> None:
    measured, kept = workspace / RESULTS / "speed.csv", workspace / REFERENCE / "speed.csv"
    if measured.exists() and not (kept.exists() and kept.read_bytes() == measured.read_bytes()):
        publishing.add(kept.parent, [], {kept: measured.read_bytes()})
        _note_origin(kept.parent, "speed", "make speed")


def _mirror(made: Path, reference: Path) -> None:
    for kind in DERIVED:
        for path in reference.glob(kind):
            if not (made / path.relative_to(reference)).exists():
                path.unlink()
        for path in made.glob(kind):
            with atomic(reference / path.relative_to(made)) as scratch:
                scratch.write_bytes(path.read_bytes())


def _drop_from_left_out(reference: Path, runs: Sequence[Run]) -> None:
    if (path := reference / "left_out.csv").exists():
        ran = {(run.task, run.protocol, run.model) for run in runs}
        rows = read_csv(path, dtype=str).to_dict("records")
        rows = [row for row in rows if (row["task"], row["protocol"], row["model"]) not in ran]
        with atomic(path) as scratch:
            write_csv(scratch, columns.LEFT_OUT, rows)


def _note_origin(reference: Path, what: str, command: str) -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    origin = {
        "command": command,
        "commit": machine.commit() or "unknown",
        "hardware": f"{cores} cores of {machine.processor()}, {platform.system()}",
        "software": f"imubench {__version__}, Python {platform.python_version()}",
        "date": datetime.now(UTC).date().isoformat(),
    }
    provenance = {"format_version": FORMAT_VERSION} | _read_provenance(reference) | {what: origin}
    write_json(reference / "provenance.json", provenance)


def _read_provenance(reference: Path) -> dict:
    if not (path := reference / "provenance.json").exists():
        return {}
    provenance = read_json(path)
    check_version(provenance.get("format_version"), FORMAT_VERSION, path)
    return provenance


def _refresh_pages(workspace: Path, results: Results) -> list[Path]:
    """Rewrite what stands between <!-- NAME --> and <!-- /NAME --> in the pages that have them."""
    reference = workspace / REFERENCE
    blocks = {path.stem: path.read_text("utf-8") for path in reference.glob("tables/*.md")}
    blocks |= documents.paper_blocks(results) | {"cost": overview.training_cost(results)}
    if results.headline:
        blocks["headline"] += "\n" + _credit(list(results.headline.by_model.values()))
    blocks["papers"] += (
        "\nEach run's commit and hardware are in results/reference/leaderboard.csv.\n"
    )
    if (speed := reference / "speed.csv").exists():
        blocks["speed"] = from_csv(speed).without("target").markdown()
        if origin := _read_provenance(reference).get("speed"):
            place = markdown_text(f"at commit {origin['commit']}, on {origin['hardware']}")
            blocks["speed"] += f"\nMeasured by `{origin['command']}` {place}.\n"
    refreshed = []
    for page in [*workspace.glob("README.md"), *sorted(workspace.glob("docs/*.md"))]:
        text = old = page.read_text("utf-8")
        for name, block in blocks.items():
            start, end = f"\n<!-- {name} -->", f"<!-- /{name} -->"
            before, _, rest = f"\n{text}".partition(start)
            _, found, after = rest.partition(end)
            if found:
                text = f"{before}{start}\n\n{block}\n{end}{after}"[1:]
        if text != old:
            with atomic(page) as scratch:
                scratch.write_text(text, "utf-8")
            refreshed.append(page)
    return refreshed


def _credit(runs: Sequence[Run]) -> str:
    def listed(fact: Callable[[Run], str | None]) -> str:
        return markdown_text("; ".join(dict.fromkeys(fact(run) or "unknown" for run in runs)))

    commits = listed(lambda run: run.about.get("commit"))
    return f"Measured by `imubench run` at commit {commits}, on {listed(columns.hardware)}.\n"
