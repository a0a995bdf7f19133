"""Cutting a dataset into labelled segments."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from imubench.core.errors import ImubenchError, unknown
from imubench.core.recording import UNLABELLED, Dataset, Recording
from imubench.core.segments import Segmenter, Segments

log = logging.getLogger(__name__)

IDLE = "idle"
MOST_NAMED = 5  # skipped recordings; the others are named only in the log


def natural_order(names: Iterable[str]) -> list[str]:
    """Distinct names, numeric ones first and in numeric order."""
    return sorted(
        set(map(str, names)),
        key=lambda name: (0, int(name), name) if name.isdecimal() else (1, 0, name),
    )


def segment(dataset: Dataset, segmenter: Segmenter, labelling: str = "majority") -> Segments:
    """Label each segment by its `last` sample or by the `majority` of its samples.

    A tie goes to the lowest class id, and no label counts as lower than any.
    """
    source, bounds, labels, skipped = [], [], [], []
    for index, recording in enumerate(dataset.recordings):
        found = segmenter.cut(recording)
        if not len(found):
            skipped.append(recording)
        samples = sample_labels(recording, dataset.classes)
        for start, stop in found:
            votes = samples[start:stop] if labelling == "majority" else samples[stop - 1 : stop]
            source.append(index)
            bounds.append((start, stop))
            labels.append(np.bincount(votes - UNLABELLED).argmax() + UNLABELLED)
    for place, recording in enumerate(skipped):
        log.log(
            logging.WARNING if place < MOST_NAMED else logging.DEBUG,
            f"Skipped {recording.name}: no segment fits its {recording.duration_s:.3g} s.",
        )
    if len(skipped) > MOST_NAMED:
        log.warning(f"Skipped {len(skipped):,} of {len(dataset.recordings):,} recordings in all.")
    if not source:
        raise ImubenchError("No recording holds a segment. Shorten the task's segmentation.length.")
    return Segments(
        dataset.recordings,
        np.array(source),
        np.array(bounds),
        segmenter.length,
        np.array(labels),
        dataset.classes,
    )


def sample_labels(recording: Recording, classes: Sequence[str]) -> np.ndarray:
    labels = np.full(recording.samples, UNLABELLED)
    for interval in recording.intervals:
        labels[slice(*recording.span(interval))] = classes.index(interval.label)
    return labels


def with_idle(segments: Segments) -> Segments:
    """Unlabelled segments become a class of their own."""
    classes = tuple(dict.fromkeys((*segments.classes, IDLE)))
    labels = np.where(segments.labels == UNLABELLED, classes.index(IDLE), segments.labels)
    return replace(segments, labels=labels, classes=classes)


def only(segments: Segments, classes: Sequence[str]) -> Segments:
    """Segments of other classes become unlabelled."""
    ids = np.full(len(segments.classes) + 1, UNLABELLED)  # the last entry serves UNLABELLED
    for new_id, name in enumerate(classes):
        if name not in segments.classes:
            raise unknown("class", name, segments.classes)
        ids[segments.classes.index(name)] = new_id
    return replace(segments, labels=ids[segments.labels], classes=tuple(classes))


def by_person(segments: Segments) -> Segments:
    """The class of each labelled segment becomes its person."""
    subjects = segments.attribute("subject")
    ids = {person: index for index, person in enumerate(natural_order(subjects))}
    labels = np.where(segments.labels == UNLABELLED, UNLABELLED, [ids[name] for name in subjects])
    return replace(segments, labels=labels, classes=tuple(ids))
