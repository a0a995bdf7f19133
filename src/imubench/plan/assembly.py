"""A whole build: its runs and studies, and the report that they lead to."""

import yaml

from imubench.core.errors import ImubenchError
from imubench.plan import fingerprints
from imubench.plan.graph import Graph
from imubench.plan.pairings import choose, suite_of
from imubench.plan.schema import Config
from imubench.plan.studies import studies_of
from imubench.plan.workspace import PACKAGE, conf_folders


def plan_of(config: Config) -> Config:
    """The jobs, the report that they lead to, and the files whose content they depend on."""
    graph, select = Graph(config), config["select"]
    pairings, left_out = choose(config)
    entries = []
    for pairing in pairings:
        scores = graph.scores(pairing)
        run = graph.jobs[scores]["inputs"]["run"]
        entries.append(pairing._asdict() | {"run": run, "scores": scores, "failure": None})
    whole_suite = not (select["tasks"] or select["models"] or select["protocols"])
    studies = studies_of(graph, suite_of(config, select["suite"])["studies"] * whole_suite)
    arguments = {
        "entries": entries,
        "left_out": [pairing._asdict() | {"reason": why} for pairing, why in left_out.items()],
        "sheets": [
            {"task": t, "encoding": e, "path": path} for (t, e), path in graph.sheets.items()
        ],
        "studies": studies,
        "claims": _claims(),
        "templates": sorted(fingerprints.contents([PACKAGE / "report" / "templates"]).values()),
    }
    needs = [
        *(e[key] for e in entries for key in ("run", "scores")),
        *graph.sheets.values(),
        *studies.values(),
    ]
    report = graph.add(
        "leaderboard", select["suite"] if whole_suite else "chosen", arguments, after=needs
    )
    del arguments["templates"]  # in the fingerprint, but no argument
    tracking, _, _ = fingerprints.provenance("imubench.report.tracking.log_runs", {})
    return {
        "jobs": graph.jobs,
        "report": report,
        "tracking": fingerprints.digest([entries, tracking])[:8],
        "shards": select["shards"],
        "reads": graph.reads,
    }


def _claims() -> list[Config]:
    path = next(
        folder / "papers.yaml" for folder in conf_folders() if (folder / "papers.yaml").exists()
    )
    try:
        return yaml.safe_load(path.read_text("utf-8"))["claims"]
    except (yaml.YAMLError, KeyError, TypeError) as error:
        raise ImubenchError(f"{path} must hold a list of claims: {error}") from error
