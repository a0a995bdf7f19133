"""The published results: copying a build to results/reference/, and comparing one with it."""

import os
import platform
import re
import shutil
import subprocess
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd

from imubench import __version__
from imubench.core.errors import ImubenchError
from imubench.core.files import atomic, check_version, read_json, write_json
from imubench.report.markup import markdown_text
from imubench.report.tables import from_csv, read_csv

FORMAT_VERSION = 1
LIMIT_BYTES = 3_000_000
REQUIRED = ("leaderboard.csv", "papers.csv", "tables/headline.md", "tables/papers.md")
OPTIONAL = ("left_out.csv", "speed.csv", "tables/*.md", "figures/*.png")
KEY = ["task", "protocol", "model"]
COMPARED = ["macro_f1", "macro_f1_low", "macro_f1_high", "macro_f1_fold_mean", "accuracy"]


def update(workspace: Path, command: str) -> list[Path]:
    """Publish the build in `workspace`/results, which `command` made. Returns what was written."""
    results = workspace / "results"
    reference = results / "reference"
    files = {Path(name): results / name for name in REQUIRED}
    files |= {path.relative_to(results): path for kind in OPTIONAL for path in results.glob(kind)}
    _check_publishable(results, list(files.values()))

    provenance = {"format_version": FORMAT_VERSION, "results": _provenance(workspace, command)}
    if (results / "speed.csv").exists():
        provenance["speed"] = _provenance(workspace, "make speed")
    elif (reference / "speed.csv").exists():  # measured apart from a build, so it outlives one
        files[Path("speed.csv")] = reference / "speed.csv"
        provenance["speed"] = _read_provenance(reference).get("speed")

    for name, source in files.items():
        with atomic(reference / name) as scratch:
            shutil.copyfile(source, scratch)
    for kind in OPTIONAL:
        for path in reference.glob(kind):
            if path.relative_to(reference) not in files:
                path.unlink()
    write_json(reference / "provenance.json", provenance)
    return [reference, *_refresh_pages(workspace, reference)]


def _check_publishable(results: Path, files: list[Path]) -> None:
    if missing := [path for path in files if not path.exists()]:
        raise ImubenchError(f"{missing[0]} is missing. Run the benchmark first.")
    board = _leaderboard(results)
    if failed := ["/".join(key) for key in board.index[board["macro_f1"].isna()]]:
        raise ImubenchError(f"These runs failed: {', '.join(failed)}. Mend them and run again.")
    sizes = {path: path.stat().st_size for path in files}
    if sum(sizes.values()) > LIMIT_BYTES:
        raise ImubenchError(
            f"The reference would take {sum(sizes.values()) / 1e6:.1f} MB, and the limit is "
            f"{LIMIT_BYTES / 1e6:g}. Remove the largest file, {max(files, key=sizes.__getitem__)}."
        )


def _provenance(workspace: Path, command: str) -> dict[str, str]:
    return {
        "command": command,
        "commit": _commit(workspace),
        "hardware": _hardware(),
        "software": f"imubench {__version__}, Python {platform.python_version()}",
        "date": datetime.now(UTC).date().isoformat(),
    }


def _read_provenance(reference: Path) -> dict:
    if not (path := reference / "provenance.json").exists():
        return {}
    provenance = read_json(path)
    check_version(provenance.get("format_version"), FORMAT_VERSION, path)
    return provenance


def _commit(workspace: Path) -> str:
    def git(*arguments: str) -> str:
        command = ["git", "-C", str(workspace), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()

    try:
        commit = git("rev-parse", "--short=12", "HEAD")
        # Publishing itself changes the results and the pages, and neither decides a score.
        edits = git("status", "--porcelain", "--", ".", ":!results", ":!*.md", ":!dvc.lock")
    except (OSError, subprocess.CalledProcessError):
        return "unknown"
    return commit + " with uncommitted changes" * bool(edits)


def _hardware() -> str:
    about = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", about.read_text()) if about.exists() else None
    processor = named[1] if named else platform.processor() or platform.machine()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return f"{cores} cores of {processor}, {platform.system()}"


def _refresh_pages(workspace: Path, reference: Path) -> list[Path]:
    """Rewrite what stands between <!-- NAME --> and <!-- /NAME --> in the pages that have them."""
    provenance = _read_provenance(reference)
    blocks = [
        ("README.md", "headline", (reference / "tables/headline.md").read_text("utf-8"), "results"),
        (
            "docs/papers.md",
            "papers",
            (reference / "tables/papers.md").read_text("utf-8"),
            "results",
        ),
    ]
    if (speed := reference / "speed.csv").exists():
        blocks.append(("docs/speed.md", "speed", from_csv(speed).markdown(), "speed"))
    refreshed = []
    for name, marker, table, source in blocks:
        page, start, end = workspace / name, f"<!-- {marker} -->", f"<!-- /{marker} -->"
        before, _, rest = (page.read_text("utf-8") if page.exists() else "").partition(start)
        _, found, after = rest.partition(end)
        if found:
            block = f"{start}\n\n{table}\n{_credit(provenance.get(source))}{end}"
            with atomic(page) as scratch:
                scratch.write_text(before + block + after, "utf-8")
            refreshed.append(page)
    return refreshed


def _credit(origin: dict[str, str] | None) -> str:
    if not origin:
        return ""
    place = markdown_text(f"at commit {origin['commit']}, on {origin['hardware']}")
    return f"Measured by `{origin['command']}` {place}.\n\n"


@dataclass
class Comparison:
    """Runs by name. `different` says how each differs."""

    same: list[str] = field(default_factory=list)
    different: dict[str, str] = field(default_factory=dict)
    not_rebuilt: list[str] = field(default_factory=list)
    new: list[str] = field(default_factory=list)


def compare(workspace: Path, tolerance: float) -> Comparison:
    """The scores of the runs that both the build and the reference have. Timings are ignored."""
    results = workspace / "results"
    if not (results / "reference/leaderboard.csv").exists():
        raise ImubenchError(f"{results / 'reference'} is empty. Run `imubench reference update`.")
    _read_provenance(results / "reference")
    ours, theirs = _leaderboard(results), _leaderboard(results / "reference")
    comparison = Comparison(
        not_rebuilt=["/".join(key) for key in theirs.index.difference(ours.index)],
        new=["/".join(key) for key in ours.index.difference(theirs.index)],
    )
    for key in ours.index.intersection(theirs.index):
        if difference := _difference(ours.loc[key], theirs.loc[key], tolerance):
            comparison.different["/".join(key)] = difference
        else:
            comparison.same.append("/".join(key))
    if not comparison.same and not comparison.different:
        raise ImubenchError("The build and the reference share no run. Run the starter suite.")
    return comparison


def _difference(ours: pd.Series, theirs: pd.Series, tolerance: float) -> str | None:
    if pd.isna(ours["macro_f1"]):
        return "failed"
    if ours["segments"] != theirs["segments"]:
        return f"{ours['segments']:.0f} segments, published {theirs['segments']:.0f}"
    for name in COMPARED:
        if abs(gap := ours[name] - theirs[name]) > tolerance:
            cause = "; its settings, code or libraries differ" * (
                ours["run_dir"] != theirs["run_dir"]
            )
            return f"{name} {ours[name]:.4f}, published {theirs[name]:.4f} ({gap:+.2g}){cause}"
    return None


def _leaderboard(folder: Path) -> pd.DataFrame:
    path = folder / "leaderboard.csv"
    if not path.exists():
        raise ImubenchError(f"{path} is missing. Run the benchmark first.")
    types = dict.fromkeys([*KEY, "run_dir"], str) | dict.fromkeys([*COMPARED, "segments"], float)
    return read_csv(path, usecols=list(types), dtype=types).set_index(KEY)
