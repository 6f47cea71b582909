"""`sirlib term`: one table from the graded folders of a whole term."""
