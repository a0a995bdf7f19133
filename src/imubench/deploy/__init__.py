"""Exporting a model and labelling new recordings with it."""
