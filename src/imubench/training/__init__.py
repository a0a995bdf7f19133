"""Fitting models: Lightning, batching, augmentation and tuning."""
