"""Grading into a folder that already has results. It only gains, unless a file is taken out."""

import shutil
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from coursekit.cli import CommandError
from coursekit.grading import stored_results
from coursekit.grading.graded_folder import printable
from coursekit.grading.intake import moodle_worksheet, paths, student_names, submissions
from coursekit.grading.marks import marks_file
from coursekit.grading.records import Paper, Submission
from coursekit.grading.reports import gradebook
from coursekit.grading.stored_results import Stored
from sirlib.language import _
from sirlib.text import fold

OTHER_ASSIGNMENTS = "sheet[0-9][0-9]"  # folders within an --out that was given for several


def folder_for(out: Path, files: list[Submission], choices: list[int] | None) -> Path:
    """`out`, unless it holds another assignment's results: then a folder inside it."""
    with suppress(CommandError):
        choices = choices or stored_results.read(out).sheets
    new = [(f.file, str(f.sheet)) for f in files if f.sheet not in (None, *(choices or ()))]
    for folder in [out, *sorted(out.glob(OTHER_ASSIGNMENTS))]:
        old = [(row["file"], row["sheet"]) for row in gradebook.read(folder) if row["sheet"]]
        if not new or (folder == out and not old) or (old and _same_assignment(old, new)):
            return folder
    return _new_folder(out, Counter(sheet for _file, sheet in new))


def _new_folder(out: Path, sheets: Counter[str]) -> Path:
    """It starts with any marks for these sheets that an earlier release left in `out`."""
    folder = out / f"sheet{int(sheets.most_common(1)[0][0]):02}"
    folder.mkdir(exist_ok=True)
    asked = tuple(f"Q{sheet}." for sheet in sheets)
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
    papers = {paper.submission.file: paper for paper in old}
    waiting, taken = list(old), set(papers)
    for paper in new:
        if not (before := next((other for other in waiting if _is_same(other, paper)), None)):
            file = paths.unique(paper.submission.file, taken)
            paper.submission = replace(paper.submission, file=file, run=run)
            papers[file] = paper
            continue
        waiting.remove(before)
        # Its marks go by its name and owner, and a file alone shows less of them than a class.
        known = paper.submission if paper.submission.name else before.submission
        paper.submission = replace(known, file=before.submission.file, run=before.submission.run)
        if paper.answers or not before.answers:  # a run that fails takes no results away
            papers[paper.submission.file] = paper
        else:
            print(
                printable(f"{paper.student}: {paper.flags[0]} {_('Its earlier results are kept.')}")
            )
    return sorted(papers.values(), key=lambda paper: paper.submission.file.casefold())


def _is_same(old: Paper, new: Paper) -> bool:
    """The same notebook, with the same files beside it."""
    if not _is_same_file(old.submission, new.submission):
        return False
    if old.notebook:
        return old.files == new.files
    # Its files were not stored, but the digest of a notebook that ran includes them.
    return not (old.answers and new.answers) or old.code_digest == new.code_digest


def _is_same_file(one: Submission, other: Submission) -> bool:
    """The same bytes, from the same student: two students may hand in one blank sheet."""
    named_alike = paths.as_given(one.file) == paths.as_given(other.file)
    return one.checksum == other.checksum and (named_alike or one.owner == other.owner != "")


def take_out(stored: Stored, names: list[str], max_unpacked: int) -> None:
    """Remove what each name stands for, and a worksheet that came with it."""
    gone = {
        paper.submission.file
        for name in names
        for paper in _named(stored.papers, name, max_unpacked)
    }
    stored.papers = [paper for paper in stored.papers if paper.submission.file not in gone]
    for file in sorted(gone):
        print(printable(_("Taken out: {file}").format(file=file)))
    if stored.worksheet and not moodle_worksheet.fits(stored.worksheet, stored.papers):
        stored.worksheet = None
        print(_("No file is left that belongs to the worksheet. Give --moodle the right one."))


def _named(papers: list[Paper], name: str, max_unpacked: int) -> list[Paper]:
    """All that a zip, folder or file brought; or else one file, by its name or its student's."""
    if Path(name).exists():
        with submissions.found_in([Path(name)], max_unpacked, []) as files:
            if found := [p for p in papers if any(_is_same_file(p.submission, f) for f in files)]:
                return found
    wanted = fold(name).replace("\\", "/")
    found = [paper for paper in papers if fold(paper.submission.file) == wanted]
    found = found or [p for p in papers if wanted in map(fold, (p.student, p.submission.basename))]
    if len(found) == 1:
        return found
    problem = _(
        "No file in the folder is called {name}. Copy its name from the file column of {gradebook}."
    )
    if found:
        problem = _(
            "{name} could be any of {files}. Copy one name from the file column of {gradebook}."
        )
    listed = student_names.listed(paper.submission.file for paper in found)
    raise CommandError(problem.format(name=name, files=listed, gradebook=gradebook.NAME))
