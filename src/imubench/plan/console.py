"""What a build prints: a line for each job, where Snakemake would print a dozen."""

import logging
import sys
import time
from collections.abc import Callable

from imubench.plan.workspace import RESULTS, title_of

# A failed job gives its own reason. Snakemake's other warnings and errors are passed on.
REPEATED_ERRORS = (
    "RuleException",
    "Exiting because a job execution failed",
    "WorkflowError:\nAt least one job did not complete",
)


class Console(logging.Filter):
    """Filters Snakemake's terminal output. Its log in .snakemake/log/ keeps everything."""

    def __init__(self, when_idle: Callable[[], None], verbose: bool) -> None:
        super().__init__()
        self.when_idle, self.verbose = when_idle, verbose
        self.failed: dict[str, str] = {}  # output: what the executor knows of the cause
        self.interrupted = False
        self._started: dict[int, tuple[str, float]] = {}
        self._finished = ""

    def attach(self) -> None:
        logging.raiseExceptions = False  # on a full disk, each line of the log gives a traceback
        for handler in logging.getLogger("snakemake.logging").handlers:
            if handler.name == "DefaultStreamHandler":
                handler.filters.insert(0, self)

    def filter(self, record: logging.LogRecord) -> bool:
        facts, message = vars(record), str(record.msg)
        match getattr(facts.get("event"), "name", None):
            case "JOB_INFO" if output := _output(facts):
                self._started[facts["jobid"]] = output, time.monotonic()
            case "JOB_FINISHED" if facts.get("job_id") in self._started:
                output, start = self._started.pop(facts["job_id"])
                self._finished = f"{title_of(output)} ({time.monotonic() - start:.0f} s)"
            case "PROGRESS" if self._finished:
                # Snakemake counts the target, which does no work, as a last job.
                total = max(facts["total"] - 1, facts["done"])
                say(f"[{facts['done']:>{len(str(total))}}/{total}] {self._finished}")
                self._finished = ""
            case "JOB_ERROR" if facts.get("jobid") in self._started:
                output, _ = self._started[facts["jobid"]]
                self.failed[output] = str(facts.get("rule_msg") or "").strip()
            case None if message.startswith("Nothing to be done"):
                self.when_idle()
            case None if message.startswith("Terminating processes on user request"):
                self.interrupted = True
            case _:
                return self.verbose or (
                    record.levelno >= logging.WARNING
                    and not message.startswith(REPEATED_ERRORS)
                    and facts.get("event") != "job_error"
                )
        return self.verbose


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _output(facts: dict) -> str | None:
    outputs = (str(path).split(" ")[0] for path in facts.get("output", ()))
    return next((path for path in outputs if path.startswith(f"{RESULTS}/")), None)
