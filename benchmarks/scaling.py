"""Time and memory of each stage on HAPT, and on ten times as many people.

    python -m benchmarks.scaling

The larger set repeats HAPT's recordings under new names, with noise so that no two are equal. It
measures cost only; its scores mean nothing.
"""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import yaml

from imubench.core.recording import Dataset
from imubench.datasets import hapt
from imubench.datasets.download import fetch
from imubench.plan.workspace import packaged_conf

TIMES = 10
MODELS = "minirocket,cnn1d,extra-trees"
# One fold, one uncapped epoch and ten trees: costs that follow the data, within minutes.
OVERRIDES = [
    "tasks=repeated",
    f"models={MODELS}",
    "protocols=random-80-20",
    "model.cnn1d.estimator.recipe.epochs=1",
    "model.cnn1d.estimator.recipe.max_steps=null",
    "model.extra-trees.estimator.trees=10",
]
HAPT = yaml.safe_load((packaged_conf() / "dataset/hapt.yaml").read_text("utf-8"))


def repeated(times: int) -> Dataset:
    dataset, random = hapt.load(fetch("hapt", HAPT["source"])), np.random.default_rng(0)
    recordings = tuple(
        replace(
            recording,
            name=f"{copy}-{recording.name}",
            subject=f"{copy}-{recording.subject}",
            signal=recording.signal + 0.01 * random.standard_normal(recording.signal.shape, "f4"),
        )
        for copy in range(times)
        for recording in dataset.recordings
    )
    return replace(dataset, recordings=recordings)


def measure(times: int) -> dict[str, tuple[float, float]]:
    """Each job's CPU seconds and peak gigabytes, run in the current folder."""
    from imubench.plan.plan import Plan

    loader = {"_target_": "benchmarks.scaling.repeated", "times": times}
    task = yaml.safe_load((packaged_conf() / "task/hapt.yaml").read_text("utf-8"))
    for group, option in (
        ("dataset", {"channels": HAPT["channels"], "loader": loader}),
        ("task", task | {"dataset": "repeated"}),
    ):
        Path("conf", group).mkdir(parents=True, exist_ok=True)
        Path("conf", group, "repeated.yaml").write_text(yaml.safe_dump(option), "utf-8")
    plan, costs = Plan.make(OVERRIDES), {}
    for output, job in plan.jobs.items():  # in order of dependence
        if job["stage"] not in ("sheet", "leaderboard"):
            command = [sys.executable, "-m", "imubench.stages", "run", str(plan.file), output]
            _, status, usage = os.wait4(subprocess.Popen(command).pid, 0)
            if status:
                sys.exit(f"{output} failed.")
            name = f"{job['stage']} {Path(output).name.rpartition('-')[0]}"
            costs[name] = (usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e6)
    return costs


def main() -> None:
    root = str(Path(__file__).resolve().parents[1])
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), root]))
    with TemporaryDirectory() as folder:
        os.chdir(folder)
        small, large = measure(1), measure(TIMES)
    print(
        f"| job | s | s at {TIMES}× | ratio | GB | GB at {TIMES}× | ratio |\n" + "| --- " * 7 + "|"
    )
    for name in small:
        pairs = zip(small[name], large[name], strict=True)
        print(
            f"| {name} | " + " | ".join(f"{a:.2f} | {b:.2f} | {b / a:.1f}" for a, b in pairs) + " |"
        )


if __name__ == "__main__":
    main()
