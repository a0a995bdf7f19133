"""A reproducible benchmark for classifying human movement from inertial sensors."""

__version__ = "0.1.0"
