"""`python -m imubench.stages ACTION PLAN ...`: what the rules' shell commands run."""

import os
import sys
from pathlib import Path

from imubench.plan.plan import Plan
from imubench.stages import publishing, runner

THREAD_LIMITS = ("OMP", "OPENBLAS", "MKL", "NUMBA")


def main(action: str, plan_file: str, *words: str) -> int:
    # Thread counts change results, and jobs supply the parallelism.
    os.environ.update({f"{library}_NUM_THREADS": "1" for library in THREAD_LIMITS})
    plan = Plan.read(Path(plan_file))
    if action == "salvage":
        return publishing.salvage(plan)
    work = {
        "run": runner.run,
        "shard": runner.run_shard,
        "publish": publishing.publish,
        "track": publishing.track,
    }[action]
    return runner.logged(words[0], lambda: work(plan, Path(words[0])))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
