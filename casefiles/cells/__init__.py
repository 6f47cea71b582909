"""From the bytes of a file to a grid of text cells, and from one cell to its number."""
