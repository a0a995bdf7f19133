"""Reading errors that callers tell apart."""

from imubench.core.errors import ImubenchError


class NoMotion(ImubenchError):
    """The table holds no acceleration or rotation: normal for the side files of an export."""


class UnknownUnit(ImubenchError):
    """Neither header nor values give a unit; files from the same recorder may."""
