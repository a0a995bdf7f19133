"""Trained models put together: encodings, classifiers, their average and a decoder."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from imubench.core.portable import Portable
from imubench.core.recording import UNLABELLED
from imubench.core.segments import Segments
from imubench.encodings.base import Encoding
from imubench.models.base import Classifier, Examples
from imubench.models.decoders import Decoder
from imubench.models.moments import MomentMember
from imubench.models.opinions import blend, by_sequence, decide


@dataclass(frozen=True, eq=False)
class Member(Portable):
    """A classifier with its fitted encoding. `known` marks the classes that it was taught."""

    encoding: Encoding
    classifier: Classifier
    known: np.ndarray
    neighbours: int = 0

    def examples(self, stored: np.ndarray, sequence: np.ndarray) -> Examples:
        rows = neighbourhoods(sequence, self.neighbours)
        return Examples(self.encoding, stored, rows, np.full(len(rows), UNLABELLED))

    def predict(self, stored: np.ndarray, sequence: np.ndarray) -> np.ndarray:
        batches = self.examples(stored, sequence).batches()
        probabilities = np.zeros((len(stored), len(self.known)), np.float32)
        probabilities[:, self.known] = np.concatenate(
            [self.classifier.predict(batch.inputs()) for batch in batches]
        )
        return probabilities

    def opinion(self, segments: Segments) -> np.ndarray:
        return self.predict(self.encoding.encode(segments), segments.source)

    def portable(self) -> Self:
        encoding = getattr(self.encoding, "portable", lambda: self.encoding)()
        return replace(self, encoding=encoding, classifier=self.classifier.portable())


@dataclass(frozen=True, eq=False)
class Pipeline(Portable):
    """All that lies between segments and their labels. `labelling` is the task's."""

    members: tuple[Member | MomentMember, ...]
    weights: tuple[float, ...]
    decoder: Decoder | None = None
    labelling: str = "majority"

    def predict(self, segments: Segments) -> tuple[np.ndarray, np.ndarray]:
        """Probabilities of shape (segments, classes), and labels, `UNLABELLED` where unknown."""
        opinions = [member.opinion(segments) for member in self.members]
        opinion = blend(opinions, self.weights, self.labelling)
        return decide(opinion, segments.source, self.decoder, self.labelling)

    def portable(self) -> Self:
        return replace(self, members=tuple(member.portable() for member in self.members))


def neighbourhoods(sequence: np.ndarray, reach: int) -> np.ndarray:
    """Each row between `reach` neighbours on either side; a sequence's ends repeat."""
    rows = np.arange(len(sequence))
    if not reach:
        return rows
    offsets = np.arange(-reach, reach + 1)
    parts = by_sequence(rows, sequence)
    return np.concatenate([np.clip(part[:, None] + offsets, part[0], part[-1]) for part in parts])
