"""Running one job, so that its output appears whole or not at all."""

import errno
import fcntl
import logging
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from imubench.core.errors import ImubenchError
from imubench.core.files import read_json, sha256, write_json
from imubench.plan.plan import Plan
from imubench.plan.workspace import PARTIAL, RESULTS, failure_of, log_of

log = logging.getLogger("imubench")

MANIFEST = "job.json"
RESUMING = ("train", "tune")  # these keep finished folds in their scratch folder


def logged(output: str, work: Callable[[], None]) -> int:
    """Do the work with its messages on the terminal and in its log; return the exit code."""
    name = Path(output).relative_to(RESULTS).as_posix().lstrip(".")
    terminal = logging.StreamHandler()
    terminal.setFormatter(logging.Formatter(f"{name.replace('%', '%%')}: %(message)s"))
    terminal.setLevel(logging.INFO)
    log.addHandler(terminal)
    log.setLevel(logging.DEBUG)
    log.propagate = logging.raiseExceptions = False
    try:
        log_of(output).parent.mkdir(parents=True, exist_ok=True)
        log.addHandler(logging.FileHandler(log_of(output), "w", "utf-8"))
        started = time.perf_counter()
        work()
    except Exception as error:
        log.debug("Traceback:", exc_info=True)
        message = explain(error, output)
        log.error(f"Error: {message}")
        with suppress(OSError):
            failure_of(output).write_text(message, "utf-8")
        return 1
    log.info(f"done in {time.perf_counter() - started:.1f} s ({time.process_time():.1f} s of CPU)")
    return 0


def explain(error: Exception, output: str) -> str:
    if isinstance(error, ImubenchError):
        return str(error)
    if isinstance(error, OSError) and (
        error.errno in (errno.ENOSPC, errno.EDQUOT) or shutil.disk_usage(RESULTS).free < 2**20
    ):
        return "The disk is full. Free some space and run again; finished work is kept."
    return f"{type(error).__name__}: {error}. The traceback is in {log_of(output)}."


def run(plan: Plan, output: Path) -> None:
    """Fill a scratch folder, list its files' digests, and rename it to `output`."""
    job, scratch = plan.jobs[output.as_posix()], _scratch(output)
    scratch.parent.mkdir(parents=True, exist_ok=True)
    lock_file = scratch.with_suffix(".lock")
    with lock_file.open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # a killed build's job may still be at work
        if not (output / MANIFEST).exists():
            if job["stage"] not in RESUMING:
                shutil.rmtree(scratch, ignore_errors=True)
            _call(job, scratch)
            files = {
                file.relative_to(scratch).as_posix(): sha256(file)
                for file in sorted(scratch.rglob("*"))
                if file.is_file() and file.name != MANIFEST
            }
            write_json(scratch / MANIFEST, {"format_version": 1, **job, "files": files})
            shutil.rmtree(output, ignore_errors=True)
            output.parent.mkdir(parents=True, exist_ok=True)
            scratch.rename(output)
        lock_file.unlink(missing_ok=True)
    if job["stage"] == "train":
        shutil.rmtree(PARTIAL / "shards" / output.relative_to(RESULTS / "runs"), ignore_errors=True)


def run_shard(plan: Plan, stamp: Path) -> None:
    """Train some of a run's folds, for its own job to collect. The stamp's name is `K-of-N`."""
    output = RESULTS / "runs" / stamp.parent.relative_to(PARTIAL / "shards")
    shard = tuple(map(int, stamp.name.split("-of-")))
    _call(plan.jobs[output.as_posix()], _scratch(output), shard=shard)
    stamp.touch()


def verify(artifacts: list[str]) -> None:
    """Remove artifacts whose files are not as they were written, so that they are rebuilt."""
    damaged = [artifact for artifact in dict.fromkeys(artifacts) if not _is_whole(Path(artifact))]
    for artifact in damaged:
        shutil.rmtree(artifact, ignore_errors=True)
    if damaged:
        raise ImubenchError(
            f"Damaged and now removed: {', '.join(damaged)}. Run the same command to rebuild."
        )


def _is_whole(artifact: Path) -> bool:
    try:
        files = read_json(artifact / MANIFEST)["files"]
        return all(sha256(artifact / name) == digest for name, digest in files.items())
    except (ImubenchError, FileNotFoundError, KeyError):
        return False


def _scratch(output: Path) -> Path:
    return PARTIAL / "+".join(output.relative_to(RESULTS).parts)


def _call(job: dict[str, Any], scratch: Path, **more: Any) -> None:
    verify(job["needs"])
    scratch.mkdir(parents=True, exist_ok=True)
    if job["stage"] == "train":
        more["about"] = job["about"]["about"] | {
            key: job[key] for key in ("fingerprint", "versions")
        }
    keywords = job["arguments"] | job["about"] | as_paths(job["inputs"]) | more
    resolve_name(job["function"])(scratch, **keywords)


def as_paths(inputs: Any) -> Any:
    if isinstance(inputs, dict):
        return {name: as_paths(value) for name, value in inputs.items()}
    return list(map(as_paths, inputs)) if isinstance(inputs, list) else Path(inputs)
