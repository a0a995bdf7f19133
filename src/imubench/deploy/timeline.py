"""Where release 0.1 had these names. Training lays out timelines too, so they live in models/."""

from imubench.models.timeline import UNKNOWN, Event, timeline

__all__ = ["UNKNOWN", "Event", "timeline"]
