"""timeline.png: each recording's signal above a lane for each of its labels."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from imubench.deploy.card import NOTICE
from imubench.report.markup import shorten

if TYPE_CHECKING:
    from imubench.deploy.prediction import Labelled

MOST_RECORDINGS, MOST_LANES, MOST_CAPTIONS = 8, 30, 24
AXIS_COLOURS = {"x": "#d55e00", "y": "#009e73", "z": "#0072b2"}
UNITS = {"acc": "m/s²", "lin_acc": "m/s²", "gyro": "rad/s"}
STYLE = {"text.parse_math": False, "font.size": 9}

# In inches. Fixed margins spare Matplotlib's layout engine, which draws everything twice.
WIDTH, LEFT, RIGHT = 12.0, 1.8, 0.3
TITLE, SIGNAL, LANE, AXIS, FOOTER = 0.4, 1.2, 0.26, 0.5, 0.3


def draw(recordings: Sequence["Labelled"], path: Path) -> None:
    shown = recordings[:MOST_RECORDINGS]
    lanes = [_lanes(recording) for recording in shown]
    height = FOOTER + sum(TITLE + SIGNAL + LANE * len(names) + AXIS for names in lanes)
    footer = f"Paler bars are less certain. {NOTICE}"
    if len(shown) < len(recordings):
        footer = f"The first {len(shown)} of {len(recordings)} recordings. {footer}"
    palette = colormaps["tab10"]
    labels = sorted({label for names in lanes for label in names})
    colours = {label: palette(index % palette.N)[:3] for index, label in enumerate(labels)}

    # Matplotlib warns of each letter that its font lacks.
    with rc_context(STYLE), warnings.catch_warnings(action="ignore", category=UserWarning):
        figure, top = Figure((WIDTH, height)), height

        def panel(top: float, inches: float) -> Axes:
            box = LEFT / WIDTH, (top - inches) / height, 1 - (LEFT + RIGHT) / WIDTH, inches / height
            return figure.add_axes(box)

        for recording, names in zip(shown, lanes, strict=True):
            above = panel(top - TITLE, SIGNAL)
            below = panel(top - TITLE - SIGNAL, LANE * len(names))
            _draw_recording(recording, above, below, {name: colours[name] for name in names})
            top -= TITLE + SIGNAL + LANE * len(names) + AXIS
        figure.text(LEFT / WIDTH, 0.1 / height, footer, color="#555555", size=8)
        figure.savefig(path, dpi=100, pil_kwargs={"compress_level": 3})


def _lanes(recording: "Labelled") -> list[str]:
    """The labels that take the most time, in order of appearance."""
    totals = [row["label"] for row in recording.summary() if row["kind"] == "total"][:MOST_LANES]
    return [label for label in dict.fromkeys(e.label for e in recording.events) if label in totals]


def _draw_recording(
    recording: "Labelled", above: Axes, below: Axes, colours: dict[str, tuple[float, ...]]
) -> None:
    end_s = max(recording.events[-1].end_s, recording.sketch[-2, 0])
    unit, seconds = (
        ("hours", 3600) if end_s > 3 * 3600 else ("minutes", 60) if end_s > 600 else ("seconds", 1)
    )
    time, *axes = recording.sketch.T
    for (name, colour), values in zip(AXIS_COLOURS.items(), axes, strict=True):
        above.plot(time / seconds, values, color=colour, linewidth=0.6, label=name)
    above.legend(loc="lower right", bbox_to_anchor=(1, 0.97), ncols=3, frameon=False)
    remark = " (see the warnings)" if recording.warnings else ""
    above.set_title(shorten(recording.name, 80) + remark, loc="left", y=1, weight="bold")
    sensor = f"{recording.sensor} ({UNITS.get(recording.sensor, 'SI')})"
    above.set(xlim=(0, end_s / seconds), xticks=[], ylabel=sensor)

    for lane, (label, colour) in enumerate(colours.items()):
        own = [event for event in recording.events if event.label == label]
        below.broken_barh(
            [(event.start_s / seconds, event.duration_s / seconds) for event in own],
            (lane - 0.4, 0.8),
            facecolors=[(*colour, 0.25 + 0.75 * event.confidence) for event in own],
        )
    lanes = {label: lane for lane, label in enumerate(colours)}
    captions = [(event, f"× {event.repetitions}") for event in recording.sets]
    captions += [(event, f"{event.duration_s:.1f} s") for event in recording.transitions]
    for event, caption in captions if len(captions) <= MOST_CAPTIONS else ():
        if event.label in lanes:
            at = event.end_s if event.repetitions is None else event.start_s
            box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
            place = at / seconds + 0.004 * end_s / seconds, lanes[event.label]
            below.text(*place, caption, va="center", size=8, bbox=box, clip_on=True)
    below.set_yticks(range(len(lanes)), [shorten(label, 22) for label in lanes])
    below.set(xlim=(0, end_s / seconds), ylim=(len(lanes) - 0.5, -0.5), xlabel=unit)
