"""Stage: draw an encoding's contact sheet. It is apart so that editing it retrains nothing."""

from pathlib import Path
from typing import Any

from imubench.core.targets import build
from imubench.report.sheets import draw
from imubench.stages.artifacts import open_encoded, open_segments


def sheet(
    out: Path, filtered: Path, segmented: Path, encoded: Path, encoding: dict[str, Any], title: str
) -> None:
    draw(out, open_segments(filtered, segmented), build(encoding), open_encoded(encoded), title)
