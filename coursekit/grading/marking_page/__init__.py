"""`sirlib mark`: a page in the browser on which the instructor gives marks."""
