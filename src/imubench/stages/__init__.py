"""The functions that the workflow's rules run."""
