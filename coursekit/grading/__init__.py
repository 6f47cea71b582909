"""Marking a class. A submission passes through five folders, in this order:

1. `intake`: whose it is.
2. `contents`: what the notebook holds.
3. `running`: running it, and judging its answers.
4. `marks`: the instructor's marks.
5. `reports`: the gradebook, the pages, and the files for Moodle.

`command.py` is `sirlib grade`, which runs the first three and adds what they found to the folder
(`grading_again.py`, `stored_results.py`). `graded_folder.py` runs the last two, for `grade`,
`marking_page`, `marks/merge.py` and `term`.
"""
