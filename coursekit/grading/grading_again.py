"""Grading into a folder that already has results. It only gains, unless a file is taken out."""

import shutil
from collections import Counter
from dataclasses import replace
from pathlib import Path

from coursekit.cli import CommandError, checksum
from coursekit.grading import stored_results
from coursekit.grading.intake import duplicates, paths, student_names
from coursekit.grading.marks import marks_file
from coursekit.grading.records import Paper, Submission
from coursekit.grading.reports import gradebook
from coursekit.grading.stored_results import Stored
from sirlib.language import _
from sirlib.text import fold

OTHER_ASSIGNMENTS = "sheet[0-9][0-9]"  # folders within an --out that was given for several


def folder_for(out: Path, submissions: list[Submission]) -> Path:
    """`out`, unless it holds another assignment's results: then a folder inside it."""
    new = [(file.file, str(file.sheet)) for file in submissions if file.sheet is not None]
    for folder in [out, *sorted(out.glob(OTHER_ASSIGNMENTS))]:
        old = [(row["file"], row["sheet"]) for row in gradebook.read(folder) if row["sheet"]]
        if not new or (folder == out and not old) or (old and _same_assignment(old, new)):
            return folder
    folder = out / f"sheet{int(Counter(sheet for _file, sheet in new).most_common(1)[0][0]):02}"
    folder.mkdir(exist_ok=True)
    asked = tuple(f"Q{sheet}." for _file, sheet in new)
    marked_here = any(row["question"].startswith(asked) for row in marks_file.MarksFile(out).rows)
    for name in (marks_file.NAME, marks_file.LOG):
        if marked_here and (out / name).exists() and not (folder / name).exists():
            shutil.copy(out / name, folder)
    return folder


def _same_assignment(old: list[tuple[str, str]], new: list[tuple[str, str]]) -> bool:
    """Most files are here again, or the sheets are much the same, or these are a few more."""
    before, now = (Counter(sheet for _file, sheet in pairs) for pairs in (old, new))
    overlap = sum(min(before[sheet] / len(old), now[sheet] / len(new)) for sheet in now)
    return overlap >= 0.5 or now <= before or 2 * len({*old} & {*new}) > len(old)


def earlier(out: Path, files: list[Submission]) -> Stored:
    """What the folder holds. One that has only a gradebook must be given its whole class again."""
    try:
        return stored_results.read(out)
    except CommandError:
        given = {file.stamp or file.file for file in files}
        rows = gradebook.read(out)
    if lost := [r["student"] for r in rows if (paths.stamp(r["file"]) or r["file"]) not in given]:
        problem = _(
            "{path} has students who are not in these files, and does not hold their answers: "
            "{names}. Give the earlier files too, this once. If they do not belong, move {path} "
            "out of the folder."
        )
        raise CommandError(
            problem.format(path=out / gradebook.NAME, names=student_names.listed(lost))
        )
    return Stored()


def add(old: list[Paper], new: list[Paper]) -> list[Paper]:
    """A file that was graded before gets its new results. Any other stands beside the old ones."""
    run = 1 + max((paper.submission.run for paper in old), default=0)
    kept, taken = list(old), {paper.submission.file for paper in old}
    for paper in new:
        if before := next((other for other in kept if _is_same_file(other, paper)), None):
            kept.remove(before)
            # Its marks go by its name and owner, and a file alone shows less of them than a class.
            known = paper.submission if paper.submission.name else before.submission
            paper.submission = replace(
                known, file=before.submission.file, run=before.submission.run
            )
        else:
            paper.submission.file = paths.unique(paper.submission.file, taken)
            paper.submission.run = run
    papers = duplicates.without_spares(new + kept)
    return sorted(papers, key=lambda paper: paper.submission.file.casefold())


def _is_same_file(old: Paper, new: Paper) -> bool:
    """The same bytes, from the same student: two students may hand in one blank sheet."""
    before, now = old.submission, new.submission
    if before.checksum != now.checksum:
        return False
    named_alike = paths.as_given(before.file) == paths.as_given(now.file)
    return named_alike or duplicates.same_owner(old, new) or bool(new.student_id and not now.name)


def without(papers: list[Paper], names: list[str]) -> list[Paper]:
    """Take out the file that each name stands for: as in the gradebook, or by its student."""
    gone = {_named(papers, name).submission.file for name in names}
    return [paper for paper in papers if paper.submission.file not in gone]


def _named(papers: list[Paper], name: str) -> Paper:
    wanted = fold(name).replace("\\", "/")
    found = [paper for paper in papers if fold(paper.submission.file) == wanted]
    found = found or [p for p in papers if fold(p.student) == wanted]
    found = found or [p for p in papers if fold(p.submission.basename) == wanted]
    if len(found) != 1 and Path(name).is_file():  # as it was given to be graded
        data = checksum(Path(name).read_bytes())
        found = [paper for paper in papers if paper.submission.checksum == data] or found
    if len(found) == 1:
        return found[0]
    problem = _(
        "No file in the folder is called {name}. Copy its name from the file column of {gradebook}."
    )
    if found:
        problem = _(
            "{name} could be any of {files}. Copy one name from the file column of {gradebook}."
        )
    listed = student_names.listed(paper.submission.file for paper in found)
    raise CommandError(problem.format(name=name, files=listed, gradebook=gradebook.NAME))
