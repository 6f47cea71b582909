"""Stage 3: run a notebook in a process of its own, and judge its answers."""
