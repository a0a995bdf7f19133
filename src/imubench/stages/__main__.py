"""`python -m imubench.stages ACTION PLAN OUTPUT`: what the rules' shell commands run."""

import os
import signal
import sys
from pathlib import Path

from imubench.core import machine
from imubench.plan.plan import Plan
from imubench.stages import publishing, runner


def main(action: str, plan_file: str, output: str) -> int:
    os.environ.update(machine.ONE_THREAD)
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

    def pinned_work() -> None:
        machine.pin_kernels()
        work(plan, Path(output))

    return runner.logged(output, pinned_work)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
