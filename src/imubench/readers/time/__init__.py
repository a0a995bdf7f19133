"""A table's stamps in, one rising clock and evenly spaced samples out."""
