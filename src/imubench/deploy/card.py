"""The model card: what a bundle learned from, and how well it did on data that it had not seen."""

from dataclasses import dataclass

from imubench.core.portable import Portable
from imubench.report.markup import markdown_text

FILE = "MODEL_CARD.md"
NOTICE = "imubench is not a medical device. Do not base a diagnosis or a treatment on its output."


@dataclass(frozen=True)
class Card(Portable):
    """Scores are those of the same recipe in cross-validation, in the run named `run`."""

    task: str
    model: str
    description: str
    run: str
    protocol: str
    unseen_people: bool
    macro_f1: float
    macro_f1_interval: tuple[float, float] | None
    accuracy: float
    recall: dict[str, float]
    uses_context: bool
    caveat: str | None
    people: int
    recordings: int
    segments: int
    sensors: str
    segmentation: str
    citation: str
    terms: str
    versions: dict[str, str]

    @property
    def score(self) -> str:
        tested_on = "unseen people" if self.unseen_people else "held-out data of known people"
        interval = self.macro_f1_interval
        spread = " (95% interval {:.3f} to {:.3f})".format(*interval) if interval else ""
        return (
            f"Held-out macro-F1 {self.macro_f1:.3f}{spread} and accuracy {self.accuracy:.3f}, "
            f"on {tested_on} (protocol {self.protocol})."
        )

    def markdown(self) -> str:
        facts = {
            "Model": self.description,
            "Trained on": f"{self.segments:,} segments; recordings: {self.recordings}; "
            f"people: {self.people}",
            "Input": self.sensors,
            "Sees": self.segmentation + (", with their neighbours" if self.uses_context else ""),
            "Caveat": self.caveat,
            "Data": self.citation,
            "Terms of the data": self.terms,
            "Run": self.run,
            "Versions": ", ".join(f"{name} {number}" for name, number in self.versions.items()),
        }
        lines = [
            f"# {self.model} on {self.task}\n",
            self.score,
            "The bundled model follows the same recipe, and was then trained on all the data.\n",
            *(f"- {name}: {markdown_text(fact)}" for name, fact in facts.items() if fact),
            "\n| class | held-out recall |\n| --- | --- |",
            *(f"| {markdown_text(name)} | {share:.3f} |" for name, share in self.recall.items()),
            "\nEvery movement gets one of these classes, even one that the model never saw. "
            "Other sensor positions, or people unlike those above, lower the score.\n",
            NOTICE,
        ]
        return "\n".join(lines) + "\n"
