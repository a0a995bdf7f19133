"""Users' own files in, recordings and datasets out.

A file travels through `files/`, `time/` and `sensors/` to become a `capture.Capture`; `gathering`
leads the way. `labels/` and `study/` make a dataset and a task of many captures. Stored dataset
files name `folder.load`, so it stays where it is.
"""
