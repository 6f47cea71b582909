"""Stage 4: the marks that the instructor gives, in written_marks.csv and its log."""
