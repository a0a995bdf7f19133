"""Leaderboards, figures, the page and MLflow."""
