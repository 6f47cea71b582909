"""Plain words for a beginner's Python errors, under a failed cell and in `check`."""
