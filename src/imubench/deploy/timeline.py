"""Where release 0.1 had these names. Training lays out timelines too, so they lie upstream."""

from imubench.core.events import UNKNOWN, Event
from imubench.models.timeline import timeline

__all__ = ["UNKNOWN", "Event", "timeline"]
