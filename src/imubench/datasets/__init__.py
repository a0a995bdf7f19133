"""Public datasets: one loader per file, and downloading."""
