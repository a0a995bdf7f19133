"""Bringing a report to the fixed paths in results/, and its runs to MLflow."""

import shutil
import sys
from pathlib import Path
from typing import Any

from imubench.core.files import atomic
from imubench.plan.plan import Plan
from imubench.plan.workspace import LOGS, PARTIAL, RESULTS, STAMPS, failure_of
from imubench.stages import runner


def publish(plan: Plan, stamp: Path) -> None:
    runner.verify([plan.report])
    _copy(Path(plan.report))
    stamp.touch()


def track(plan: Plan, stamp: Path) -> None:
    from imubench.report.tracking import log_runs

    _forget("mlflow")
    log_runs(plan.entries)
    stamp.touch()


def salvage(plan: Plan) -> int:
    """After a failed build, publish what did finish, with the failures marked, and list them."""
    messages: dict[str, list[str]] = {}
    for file in sorted(LOGS.rglob("*.failed")):
        job = file.relative_to(LOGS).with_suffix("").as_posix()
        messages.setdefault(file.read_text("utf-8"), []).append(job)
    if not Path(plan.report).exists() and not failure_of(plan.report).exists():
        runner.logged(str(RESULTS / "reports" / "unfinished"), lambda: _publish_finished(plan))
    for message, jobs in messages.items():
        print(f"\nFailed: {', '.join(jobs)}\n  {message}", file=sys.stderr)
    print("\nFinished work is kept. The same command does the rest.", file=sys.stderr)
    return 0


def _publish_finished(plan: Plan) -> None:
    arguments = plan.jobs[plan.report]["arguments"]
    entries = [entry | {"failure": _failure(plan, entry["scores"])} for entry in plan.entries]
    if all(entry["failure"] for entry in entries):
        return
    from imubench.report.build import build
    from imubench.report.tracking import log_runs

    finished: dict[str, Any] = {
        "entries": entries,
        "sheets": [sheet for sheet in arguments["sheets"] if Path(sheet["path"]).exists()],
        "studies": {
            name: path for name, path in arguments["studies"].items() if Path(path).exists()
        },
    }
    scratch = PARTIAL / "report"
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True)
    build(scratch, **arguments | finished)
    _copy(scratch)
    shutil.rmtree(scratch)
    print((RESULTS / "summary.txt").read_text("utf-8"), flush=True)
    _forget("mlflow")
    log_runs(entries)


def _failure(plan: Plan, output: str) -> str | None:
    """Why an output is missing: the message of the first job on its way that failed."""
    if Path(output).exists():
        return None
    if failure_of(output).exists():
        return failure_of(output).read_text("utf-8")
    reasons = (_failure(plan, need) for need in plan.jobs[output]["needs"])
    return next(filter(None, reasons), "The job did not finish; see results/logs/.")


def _copy(report: Path) -> None:
    _forget("published")
    for source in report.rglob("*"):
        if source.is_file() and source.name not in (runner.MANIFEST, ".snakemake_timestamp"):
            with atomic(RESULTS / source.relative_to(report)) as scratch:
                shutil.copyfile(source, scratch)
    for folder in filter(Path.is_dir, report.iterdir()):
        for copy in filter(Path.is_file, (RESULTS / folder.name).rglob("*")):
            if not (report / copy.relative_to(RESULTS)).exists():
                copy.unlink()


def _forget(kind: str) -> None:
    """One stamp of a kind exists at a time, so that a return to an earlier plan is noticed."""
    STAMPS.mkdir(parents=True, exist_ok=True)
    for stamp in STAMPS.glob(f"{kind}-*"):
        stamp.unlink()
