"""Finding artifacts that the configuration can no longer ask for."""

import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path

from imubench.plan.assembly import plan_of
from imubench.plan.compose import load_config
from imubench.plan.graph import STAGES, Graph
from imubench.plan.manifests import MANIFEST
from imubench.plan.pairings import Pairing, obstacle
from imubench.plan.studies import studies_of
from imubench.plan.workspace import PARTIAL, RESULTS, STATE, log_of


def unused(overrides: Sequence[str]) -> list[Path]:
    """Artifacts of earlier settings or code. A run stays current when another suite is chosen."""
    config = load_config(overrides, cache=STATE)
    graph = Graph(config)
    for run in RESULTS.glob("runs/*/*/*"):
        pairing = Pairing(run.parts[-3], run.parts[-2], run.name.rpartition("-")[0])
        known = all(name in config[group] for group, name in pairing._asdict().items())
        if known and not obstacle(config, pairing):
            graph.scores(pairing)
    studies_of(graph, {study for suite in config["suite"].values() for study in suite["studies"]})
    current = {*graph.jobs, *plan_of(config)["jobs"]}
    folders = (RESULTS / folder for folder, _ in STAGES.values())
    marks = (MANIFEST, ".snakemake_timestamp")  # `dvc checkout` leaves the second behind
    stored = {file.parent for folder in folders for mark in marks for file in folder.rglob(mark)}
    stale = [artifact for artifact in stored if artifact.as_posix() not in current]
    for scratch in filter(Path.is_dir, PARTIAL.glob("*+*")):
        if RESULTS.joinpath(*scratch.name.split("+")).as_posix() not in current:
            stale.append(scratch)
    return sorted(stale)


def remove(artifacts: Iterable[Path]) -> None:
    """Remove artifacts with their logs, and the cached plans."""
    for artifact in artifacts:
        shutil.rmtree(artifact)
        log_of(artifact).unlink(missing_ok=True)
    for plan in STATE.glob("plan-*.json"):
        plan.unlink()
