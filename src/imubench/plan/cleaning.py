"""Finding artifacts that the configuration can no longer ask for."""

from collections.abc import Sequence
from pathlib import Path

from imubench.plan.compose import load_config
from imubench.plan.graph import STAGES, Graph, plan_of
from imubench.plan.pairings import Pairing, obstacle
from imubench.plan.workspace import PARTIAL, RESULTS


def unused(overrides: Sequence[str]) -> list[Path]:
    """Artifacts of earlier settings or code. A run stays current when another suite is chosen."""
    config = load_config(overrides)
    graph = Graph(config)
    for run in RESULTS.glob("runs/*/*/*"):
        pairing = Pairing(*run.parts[-3:-1], run.name.rpartition("-")[0])
        known = all(name in config[group] for group, name in pairing._asdict().items())
        if known and not obstacle(config, pairing):
            graph.scores(pairing)
    for study in {study for suite in config["suite"].values() for study in suite["studies"]}:
        graph.study(study)
    current = {*graph.jobs, *plan_of(config)["jobs"]}
    folders = (RESULTS / folder for folder, _ in STAGES.values())
    stored = [manifest.parent for folder in folders for manifest in folder.rglob("job.json")]
    stale = [artifact for artifact in stored if artifact.as_posix() not in current]
    for scratch in filter(Path.is_dir, PARTIAL.glob("*+*")):
        if RESULTS.joinpath(*scratch.name.split("+")).as_posix() not in current:
            stale.append(scratch)
    return sorted(stale)
