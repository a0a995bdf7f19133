"""Reading errors that callers tell apart, and the wording that messages share."""

from collections.abc import Callable, Sequence

from imubench.core.errors import ImubenchError

OnError = Callable[[ImubenchError], None]  # raises, or notes the error so that reading goes on

WARNING = "Warning: "  # starts a note about a reading that may well be wrong


class NoMotion(ImubenchError):
    """No acceleration or rotation was found: normal for the side files of an export."""


class OtherData(NoMotion):
    """The file plainly holds something else, so it never stops the files beside it."""


class UnreadFormat(OtherData):
    """The file may hold movement, in a form that has to be exported first."""


def listed(names: Sequence[str], most: int = 6) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
