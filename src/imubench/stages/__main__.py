"""`python -m imubench.stages ACTION PLAN OUTPUT`: what the rules' shell commands run."""

import os
import signal
import sys
from pathlib import Path

from imubench.plan.plan import Plan
from imubench.stages import publishing, runner

THREAD_LIMITS = ("OMP", "OPENBLAS", "MKL", "NUMBA")


def main(action: str, plan_file: str, output: str) -> int:
    # Thread counts change results, and jobs supply the parallelism.
    os.environ.update({f"{library}_NUM_THREADS": "1" for library in THREAD_LIMITS})
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C needs no traceback, and no tidying
    plan = Plan.read(Path(plan_file))
    work = {
        "run": runner.run,
        "shard": runner.run_shard,
        "publish": publishing.publish,
        "track": publishing.track,
        "salvage": publishing.salvage,
        "list": publishing.list_jobs,
    }[action]
    return runner.logged(output, lambda: work(plan, Path(output)))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
