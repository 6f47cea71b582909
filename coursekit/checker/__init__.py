"""The checker, which `check` and the grader share.

`observe` turns a student's answer into plain values and `judge` compares them with the question.
`check` does both in the notebook; the grader does the first in the student's kernel and the second
in its own process. `check_hint_progress` holds the three functions that a sheet calls.
`figures` does both for a drawing.
"""
