"""Comparing papers: which of a student's files counts, and which answers are the same."""

from collections import defaultdict

from coursekit.checker.judge import Status
from coursekit.checker.kinds import Written
from coursekit.grading.intake import student_names
from coursekit.grading.records import EXAMPLE_ID, Paper
from sirlib.language import _
from sirlib.text import fold

# About twenty English words, or forty Japanese characters. Shorter answers can agree by chance.
LONG_ANSWER_BYTES = 100


def without_spares(papers: list[Paper]) -> list[Paper]:
    """Leave out a lesson, a blank sheet or a mere copy that lies beside a student's own work."""
    by_owner, spare = defaultdict(list), set()
    for paper in papers:
        if paper.submission.owner:
            by_owner[paper.submission.owner].append(paper)
    for own in by_owner.values():
        has_work = any(paper.answers and not _holds_no_work(paper) for paper in own)
        kept = {}
        for paper in sorted(own, key=lambda paper: paper.submission.run)[::-1]:  # oldest wins
            if not (has_work and _holds_no_work(paper)):
                kept[_content(paper)] = paper
        files = {paper.submission.file for paper in kept.values()}
        if others := [p.submission for p in own if p.submission.file not in files]:
            spare |= {other.file for other in others}
            note = _("Also handed in, with no further work in it: {files}.")
            for paper in kept.values():
                listed = student_names.listed(other.basename for other in others)
                paper.notes = list(dict.fromkeys([*paper.notes, note.format(files=listed)]))
    return [paper for paper in papers if paper.submission.file not in spare]


def _holds_no_work(paper: Paper) -> bool:
    if paper.submission.other_notebook or fold(paper.student_id) == EXAMPLE_ID:
        return True
    answers = paper.answers.values()
    return bool(answers) and all(a.status == Status.NOT_TRIED and not a.doubt for a in answers)


def _content(paper: Paper) -> str:
    if not paper.answers:
        return paper.submission.checksum or paper.submission.file
    shown = [(a.added, a.added_pictures, a.files) for a in paper.answers.values()]
    return str([paper.code_digest, shown])


def find(papers: list[Paper], alternatives: list[int]) -> None:
    """Give each paper its rivals: the files that cannot simply count beside it."""

    def task(paper: Paper) -> object:
        return alternatives if paper.sheet in alternatives else paper.sheet

    by_owner, by_id = defaultdict(list), defaultdict(list)
    for paper in papers:
        by_owner[paper.submission.owner].append(paper)
        by_id[fold(paper.student_id)].append(paper)
    by_owner[""], by_id[""] = [], []
    for paper in papers:
        own, signed = by_owner[paper.submission.owner], by_id[fold(paper.student_id)]
        clashes = [o for o in own if task(paper) == task(o) or None in (paper.sheet, o.sheet)]
        clashes += [o for o in signed if task(paper) == task(o) and not _together(paper, o)]
        paper.rivals = list(dict.fromkeys(o.submission.file for o in clashes if o is not paper))
    _pair_damaged_files_with_their_replacements(papers)


def _pair_damaged_files_with_their_replacements(papers: list[Paper]) -> None:
    for damaged in (paper for paper in papers if not paper.answers):
        for emailed in (paper for paper in papers if _stands_in(paper, damaged)):
            damaged.rivals.append(emailed.submission.file)
            emailed.rivals.append(damaged.submission.file)


def _stands_in(emailed: Paper, damaged: Paper) -> bool:
    """Whether a file with no owner is signed by the owner of one that could not be marked."""
    if emailed.submission.name or damaged.answers:
        return False
    return student_names.agree(emailed.student_name, damaged.submission.name)


def same_owner(one: Paper, other: Paper) -> bool:
    return bool(one.submission.owner) and one.submission.owner == other.submission.owner


def same_student(one: Paper, other: Paper) -> bool:
    """Of two rivals: whether only one can count. Two students may have typed the same ID."""
    if _may_be_namesakes(one, other):
        return False
    if _stands_in(one, other) or _stands_in(other, one):
        return True
    if one.submission.name and other.submission.name:
        return same_owner(one, other)
    return same_owner(one, other) or student_names.agree(one.student_name, other.student_name)


def _may_be_namesakes(one: Paper, other: Paper) -> bool:
    """Two downloads may each have a folder "Sato". Moodle's and Canvas's numbers leave no doubt."""
    ids = {fold(one.student_id), fold(other.student_id)} - {""}
    return len(ids) == 2 and one.submission.run != other.submission.run and not one.submission.stamp


def _together(one: Paper, other: Paper) -> bool:
    return bool(one.submission.group) and one.submission.group == other.submission.group


def flag(papers: list[Paper]) -> None:
    """Each keeps its score; which one counts is for the instructor to say."""
    by_file = {paper.submission.file: paper for paper in papers}
    for paper in (paper for paper in papers if paper.counts):
        others = [by_file[file] for file in paper.rivals if by_file[file].counts]
        if paper.chosen:
            others = [o for o in others if same_owner(paper, o) and same_student(paper, o)]
        _flag(paper, others)


def _flag(paper: Paper, others: list[Paper]) -> None:
    def listed(papers: list[Paper]) -> str:
        return student_names.listed(other.submission.file for other in papers)

    if older := [other for other in others if other.submission.run < paper.submission.run]:
        note = _("This file was added to the folder later than {files}.")
        paper.notes.append(note.format(files=listed(older)))
    if own := [o for o in others if same_owner(paper, o) or same_student(paper, o)]:
        reason = _("This student also handed in {files}. Choose one on the marking page.")
        paper.flags.append(reason.format(files=listed(own)))
    if rest := [other for other in others if not any(other is one for one in own)]:
        reason = _("The same student ID is in {files}. Say what counts on the marking page.")
        paper.flags.append(reason.format(files=listed(rest)))


def take_over(papers: list[Paper]) -> None:
    """A file that came by email, and was chosen over the platform's, takes that file's place."""
    by_file = {paper.submission.file: paper for paper in papers}
    for paper in papers:
        others = [by_file[file] for file in paper.rivals]
        beaten = [o.submission for o in others if not o.counts and same_student(paper, o)]
        if paper.chosen and not paper.submission.name and len({o.owner for o in beaten}) == 1:
            for part in ("owner", "name", "number", "group", "anonymous"):
                setattr(paper.submission, part, getattr(beaten[0], part))


def note_same_answers(papers: list[Paper]) -> None:
    """A plain fact, for the instructor alone: the students may have been told to work together."""
    writers = defaultdict(list)
    for paper in (paper for paper in papers if paper.counts):
        for question in paper.questions:
            answer = paper.answers[question.id]
            text = student_names.spelling(" ".join([answer.text, *answer.added]))
            if isinstance(question, Written) and len(text.encode()) >= LONG_ANSWER_BYTES:
                writers[question.id, text].append(paper)
    for (question_id, _text), group in writers.items():
        for paper in group:
            others = [
                other.student
                for other in group
                if not (other is paper or same_owner(paper, other) or _together(paper, other))
            ]
            if others:
                note = _("The answer to {question} has the same words as that of {students}.")
                paper.notes.append(
                    note.format(question=question_id, students=student_names.listed(others))
                )
