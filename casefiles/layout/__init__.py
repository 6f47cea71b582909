"""From a grid of cells to one long table with named columns, whichever way time runs."""
