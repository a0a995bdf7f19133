"""predict's report.html: one file that needs nothing else, to hand to a colleague."""

from base64 import b64encode
from collections.abc import Sequence

from imubench.deploy import account
from imubench.deploy.card import NOTICE, Card
from imubench.deploy.labelled import Labelled
from imubench.deploy.picture import Pictures
from imubench.report import timeline_tables
from imubench.report.templating import templates_of

MOST_PICTURES, MOST_ROWS = 40, 100


def handout(
    recordings: Sequence[Labelled], card: Card, span_names: Sequence[str], pictures: Pictures
) -> str:
    drawn = [recording for recording in recordings if recording.events][:MOST_PICTURES]
    return (
        templates_of("imubench.deploy")
        .get_template("report.html")
        .render(
            recordings=recordings,
            card=card,
            span_names=span_names,
            pictures={recording: b64encode(pictures.of(recording)).decode() for recording in drawn},
            account=account,
            tables=timeline_tables,
            notice=NOTICE,
            most_rows=MOST_ROWS,
        )
    )
