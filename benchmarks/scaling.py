"""CPU time and peak memory of each job, as the people or the sensors grow in number.

    python -m benchmarks.scaling            # HAPT, and ten times as many people
    python -m benchmarks.scaling sensors    # dsads with its torso unit, and with all five

The set with more people repeats HAPT's recordings under new names, with noise so that no two are
equal. It measures cost only; its scores mean nothing.
"""

import os
import subprocess
import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter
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
# One fold, one uncapped epoch and ten trees: costs that follow the data, within minutes.
PEOPLE = [
    "tasks=repeated",
    "models=minirocket,cnn1d,extra-trees",
    "protocols=random-80-20",
    "model.cnn1d.estimator.recipe.epochs=1",
    "model.cnn1d.estimator.recipe.max_steps=null",
    "model.extra-trees.estimator.trees=10",
]
# The models as configured, on one fold that is as large as those of `loso`.
SENSORS = [
    "tasks=dsads",
    "models=extra-trees,quant,minirocket,aligned-rocket,gadf-cnn1d,plot-effnet",
    "protocols=random-80-20",
    "protocol.random-80-20.splitter.test=0.125",
]
ONE_SENSOR = "task.dsads.placements=[torso]"
HAPT = yaml.safe_load((packaged_conf() / "dataset/hapt.yaml").read_text("utf-8"))

Costs = dict[str, tuple[float, float]]  # by job: CPU seconds and peak gigabytes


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


def of_people(times: int) -> Costs:
    loader = {"_target_": "benchmarks.scaling.repeated", "times": times}
    task = yaml.safe_load((packaged_conf() / "task/hapt.yaml").read_text("utf-8"))
    for group, option in (
        ("dataset", {"channels": HAPT["channels"], "loader": loader}),
        ("task", task | {"dataset": "repeated"}),
    ):
        Path("conf", group).mkdir(parents=True, exist_ok=True)
        Path("conf", group, "repeated.yaml").write_text(yaml.safe_dump(option), "utf-8")
    return measure(PEOPLE)


def measure(overrides: list[str]) -> Costs:
    """Run the jobs that are not yet done in the current folder."""
    from imubench.plan.plan import Plan

    plan, costs = Plan.make(overrides), {}
    for output, job in plan.jobs.items():  # in order of dependence
        if job["stage"] != "leaderboard" and not Path(output).exists():
            command = [sys.executable, "-m", "imubench.stages", "run", str(plan.file), output]
            _, status, usage = os.wait4(subprocess.Popen(command).pid, 0)
            if status:
                sys.exit(f"{output} failed.")
            name = f"{job['stage']} {Path(output).name.rpartition('-')[0]}"
            costs[name] = (usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e6)
    return costs


def main() -> None:
    parser = ArgumentParser(description=__doc__, formatter_class=RawDescriptionHelpFormatter)
    parser.add_argument("more", nargs="?", choices=("people", "sensors"), default="people")
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="for sensors")
    arguments = parser.parse_args()
    root = str(Path(__file__).resolve().parents[1])
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), root]))
    with TemporaryDirectory() as folder:
        os.chdir(folder)
        if arguments.more == "people":
            times, small, large = TIMES, of_people(1), of_people(TIMES)
        else:
            every = [*SENSORS, *arguments.overrides]
            times, small, large = 5, measure([*every, ONE_SENSOR]), measure(every)
    print(
        f"| job | s | s at {times}× | ratio | GB | GB at {times}× | ratio |\n" + "| --- " * 7 + "|"
    )
    for name in small:
        pairs = zip(
            small[name], large.get(name, small[name]), strict=True
        )  # a shared job runs once
        print(
            f"| {name} | " + " | ".join(f"{a:.2f} | {b:.2f} | {b / a:.1f}" for a, b in pairs) + " |"
        )


if __name__ == "__main__":
    main()
