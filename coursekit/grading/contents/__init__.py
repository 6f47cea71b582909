"""Stage 2: what a notebook holds, read without running it."""
