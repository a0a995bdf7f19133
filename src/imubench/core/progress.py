"""A sign of life from work that takes a while."""

import sys
import time

_QUIET_S = 3.0


class Progress:
    """Prints lines such as `Reading week.cwa: 40%` on stderr, and nothing for quick work."""

    def __init__(self, what: str, total: float) -> None:
        self.what, self.total, self.done = what, total, 0.0
        self.shown_at, self.shown_percent = time.monotonic(), 0

    def advance(self, amount: float = 1) -> None:
        self.done += amount
        percent = min(100, int(100 * self.done / max(self.total, 1)))
        if percent >= self.shown_percent + 5 and time.monotonic() - self.shown_at > _QUIET_S:
            print(f"{self.what}: {percent}%", file=sys.stderr, flush=True)
            self.shown_at, self.shown_percent = time.monotonic(), percent
