"""Studies: the jobs that answer a question beside the leaderboards."""

from collections.abc import Iterable

from imubench.core.errors import unknown
from imubench.plan.graph import Graph
from imubench.plan.pairings import Pairing


def studies_of(graph: Graph, names: Iterable[str]) -> dict[str, str]:
    """Add these studies to the graph. Returns each one's output under its title."""
    return dict(_study(graph, name) for name in names)


def _study(graph: Graph, name: str) -> tuple[str, str]:
    match name.split(":"):
        case ["repetitions", dataset]:
            output = graph.add("count", dataset, {}, {"data": graph.recordings(dataset)})
            return f"Repetition counts on {dataset}", output
        case ["durations", task, model]:
            inputs = graph.segments(task) | {"run": graph.run(Pairing(task, "subjects", model))}
            output = graph.add("durations", task, {}, inputs)
            return f"Transition durations on {task}, from {model}", output
    raise unknown("study", name, ["repetitions:DATASET", "durations:TASK:MODEL"])
