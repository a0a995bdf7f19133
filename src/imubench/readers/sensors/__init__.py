"""A table's columns in, channels in SI units out: roles, units, gravity and recorders' habits."""
