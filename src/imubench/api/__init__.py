"""The benchmark without the workflow: a task comes out as arrays, and predictions go in."""
