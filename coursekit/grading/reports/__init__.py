"""Stage 5: the gradebook, the feedback pages, the class report and the files for Moodle."""
