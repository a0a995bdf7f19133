"""Filtering, resampling and segmentation."""
