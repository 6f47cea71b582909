"""Stage 1: find the files in a download, and decide whose each one is."""
