"""A folder of labelled recordings in, a dataset and a task out: what `imubench add` does."""
