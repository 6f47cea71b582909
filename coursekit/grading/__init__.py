"""Marking a class. A submission passes through five folders, in this order:

1. `intake`: whose it is.
2. `contents`: what the notebook holds.
3. `running`: running it, and judging its answers.
4. `marks`: the instructor's marks.
5. `reports`: the gradebook, the pages, and the files for Moodle.

`command.py` is `sirlib grade`, which runs the first three. `graded_folder.py` stores what they
found, and runs the last two. `marking_page` and `term` start from that folder.
"""
