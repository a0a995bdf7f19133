"""The part that each segment plays in a fold. Folds are int8 arrays of (folds, segments)."""

UNUSED, TRAIN, VALIDATION, TEST = range(4)
SIDES = {"train": TRAIN, "validation": VALIDATION, "test": TEST}
