"""Classifying any number of segments in bounded memory."""

import numpy as np

from imubench.core.segments import Segments
from imubench.models.pipeline import Member, Pipeline, blend, decide

CHUNK = 512


def classify(pipeline: Pipeline, segments: Segments) -> tuple[np.ndarray, np.ndarray]:
    """As `Pipeline.predict`, with only a chunk encoded at a time. The decoder sees the whole."""
    opinions = [_opinion(member, segments) for member in pipeline.members]
    return decide(blend(opinions, pipeline.weights), segments.source, pipeline.decoder)


def _opinion(member: Member, segments: Segments) -> np.ndarray:
    parts = []
    for start in range(0, len(segments), CHUNK):
        first = max(start - member.neighbours, 0)
        chunk = segments.take(slice(first, start + CHUNK + member.neighbours))
        probabilities = member.predict(member.encoding.encode(chunk), chunk.source)
        parts.append(probabilities[start - first :][:CHUNK])
    return np.concatenate(parts)
