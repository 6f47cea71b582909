"""Find the one small change that would make a student's code right, for any question.

`edits` lists the changes that undo common slips, `program` runs a changed copy of the code out of
harm's way, and `search` tries each in turn. A slip is named only when undoing it really gives the
right answer. `check` uses this; the grader does not.
"""
