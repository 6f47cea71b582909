"""Which row of the marks sheet belongs to which answer.

A row is found by its key alone, which Excel leaves as it is. The key has three digests: of the
student and question, of the answer, and of the whole file. A mark holds while either of the last
two does, so it survives changes to other answers, and a figure being drawn afresh.

Instructors keep these files, so every key that was ever written must still be found. A short key
was made from the notebook's code cells alone, and is blind to Markdown. It is pinned to the answer
and the file that it is first found with, and holds for those alone.
"""

from collections import defaultdict

from coursekit.checker.judge import Status
from coursekit.checker.kinds import Automatic, Question
from coursekit.cli import digest
from coursekit.grading import excel_csv
from coursekit.grading.marks.marks_file import NAME, MarksFile, Row
from coursekit.grading.records import Answer, Paper, is_left_out
from sirlib.language import _
from sirlib.text import fold

MAX_SHOWN = 1000  # characters of an answer in its row: Excel shows no more in a cell
_CHOICE = "file"  # in the question column of a row that says whether a file counts


class Marks:
    """Gives papers their marks, and the sheet a row for each answer that needs one."""

    def __init__(self, sheet: MarksFile, papers: list[Paper]) -> None:
        self.sheet, self.papers = sheet, papers
        self.by_file = {paper.submission.file: paper for paper in papers}
        self.by_student = defaultdict[str, list[Row]](list)
        for row in sheet.rows:
            self.by_student[row.key.partition("-")[0]].append(row)
        # Worked out now, because a file that is chosen may take another's owner.
        self.who = {paper.submission.file: _who(paper) for paper in papers}
        self.used: set[Row] = set()
        self.problems: list[str] = []

    def apply(self) -> None:
        for paper in self.papers:
            rows = self._choice_rows(paper)
            self.used.update(rows)
            if (choices := {excel_csv.number(row["mark"]) for row in rows}) in ({0}, {1}):
                paper.chosen = choices == {1}
            for question in (q for q in paper.asked if is_left_out(q, paper.left_out)):
                self.used.update(self._earlier(question, paper))  # kept, in case it counts again
        asked = [(question, paper) for paper in self.papers for question in paper.questions]
        asked.sort(key=lambda pair: [int(part) for part in pair[0].id.split(".")])
        for question, paper in asked:
            self._apply(question, paper)

    def unused(self) -> list[int]:
        rows = [row for row in self.sheet.rows if row["mark"] and row not in self.used]
        return [row.number for row in rows if row["question"] != _CHOICE]

    def enter(self, paper: Paper, question: Question, **typed: str) -> None:
        for row in self._rows(question, paper) or [self._add(question, paper)]:
            if changed := {
                h: text for h, text in typed.items() if text != excel_csv.from_text(row[h])
            }:
                self.sheet.enter(row, **changed)

    def choose(self, paper: Paper, counts: bool) -> None:
        fields = {
            "question": _CHOICE,
            "student": excel_csv.as_text(paper.student),
            "out_of": "1",
            "answer": excel_csv.as_text(paper.submission.file),
            "note": _("1 if this file counts, 0 if it does not."),
            "key": self._choice_key(paper),
        }
        for row in self._choice_rows(paper) or [self._new_row(fields)]:
            self.sheet.enter(row, mark=str(int(counts)))

    def _apply(self, question: Question, paper: Paper) -> None:
        answer, rows = paper.answers[question.id], self._rows(question, paper)
        if not rows and (answer.doubt or not isinstance(question, Automatic)):
            rows = [self._add(question, paper)]
        self.used.update(rows)
        answer.row = rows[0].number if rows else 0
        comments = dict.fromkeys(excel_csv.from_text(row["comment"]) for row in rows)
        answer.comment = " ".join(comments).strip()
        typed = [row for row in rows if row["mark"]]
        answer.typed = " / ".join(dict.fromkeys(row["mark"] for row in typed))
        if typed:
            self._take_mark(question, paper, typed)
        elif any(row["mark"] for row in self._earlier(question, paper)):
            note = _("The answer to {question} is not the one that you marked.")
            paper.notes.append(note.format(question=question.id))

    def _take_mark(self, question: Question, paper: Paper, typed: list[Row]) -> None:
        """A mark counts if every row that has one has the same, and it is possible."""
        answer = paper.answers[question.id]
        numbers = {excel_csv.number(row["mark"]) for row in typed}
        number = numbers.pop() if len(numbers) == 1 else None
        if number is not None and number <= question.points:
            answer.mark = number
            unseen = all(_is_short(row) and row.key not in self.sheet.changes for row in typed)
            if unseen and answer.has_more:
                note = _("Check your mark for {question}: the student added more under it.")
                paper.notes.append(note.format(question=question.id))
        else:
            self._refuse(question, paper, typed)

    def _refuse(self, question: Question, paper: Paper, typed: list[Row]) -> None:
        entry = _("“{mark}” in row {row}")
        problem = _("{file} has {entries}. Give one number from 0 to {points}.").format(
            file=NAME,
            entries=", ".join(entry.format(mark=row["mark"], row=row.number) for row in typed),
            points=question.points,
        )
        paper.flags.append(problem)
        if paper.counts:
            self.problems.append(problem)

    def _starts(self, paper: Paper, subject: str) -> list[str]:
        return [f"k{digest(who, subject)[:10]}" for who in self.who[paper.submission.file]]

    def _earlier(self, question: Question, paper: Paper) -> list[Row]:
        *newer, oldest = self._starts(paper, question.name)
        rows = [row for key in newer for row in self.by_student[key] if not _is_short(row)]
        return rows + self.by_student[oldest]

    def _rows(self, question: Question, paper: Paper) -> list[Row]:
        if not (earlier := self._earlier(question, paper)):
            return []
        answer, ends, found = paper.answers[question.id], _ends(question, paper), []
        short_ends = [digest(answer.text.split(), answer.pictures)[:8], paper.code_digest[:8]]
        for row in earlier:
            own = row.key.split("-")[1:]
            if row.key not in self.sheet.pins and _is_short(row) and _either(own, short_ends):
                self.sheet.pin(row, ends)
            if _either(own, ends) or _either(self.sheet.pins.get(row.key, []), ends):
                found.append(row)
        return found

    def _add(self, question: Question, paper: Paper) -> Row:
        answer, earlier = paper.answers[question.id], self._earlier(question, paper)
        notes = [answer.doubt]
        if marks := ", ".join(row["mark"] for row in earlier if row["mark"]):
            note = _("Another version of this answer is above, marked {marks}.")
            notes.append(note.format(marks=marks))
        elif earlier:
            notes.append(_("Another version of this answer is above."))
        return self._new_row(
            {
                "question": f"Q{question.id}",
                "student": excel_csv.as_text(paper.student),
                "out_of": str(question.points),
                "answer": _excerpt(answer),
                "note": excel_csv.as_text(" ".join(notes)),
                "key": "-".join([self._starts(paper, question.name)[0], *_ends(question, paper)]),
            }
        )

    def _new_row(self, fields: dict[str, str]) -> Row:
        row = self.sheet.add(fields)
        self.by_student[row.key.partition("-")[0]].append(row)
        return row

    def _choice_key(self, paper: Paper) -> str:
        """A choice holds only among the files that it was made among."""
        file = paper.submission
        start = self._starts(paper, f"{_CHOICE} {file.basename if file.group else file.file}")[0]
        rivals = sorted({self.by_file[rival].submission.checksum for rival in paper.rivals})
        return f"{start}-{digest(file.checksum)[:8]}-{digest(rivals)[:8]}"

    def _choice_rows(self, paper: Paper) -> list[Row]:
        key = self._choice_key(paper)
        return [row for row in self.by_student[key.partition("-")[0]] if row.key == key]


def _who(paper: Paper) -> list[str]:
    """The name under which a paper's rows are added, and then that of its short keys."""
    file = paper.submission
    on_sheet = fold(paper.student_id) or file.file
    owner = f"Group {file.group}" if file.group else file.owner
    return list(dict.fromkeys([owner or on_sheet, file.stamp or on_sheet]))


def content(question: Question, answer: Answer) -> str:
    """A digest of what the instructor is shown of an answer."""
    parts: list[object] = [answer.text.split(), answer.pictures]
    if answer.added or answer.added_pictures:
        parts += [[text.split() for text in answer.added], answer.added_pictures]
    if answer.files:
        parts.append([file["stored"] for file in answer.files])
    if isinstance(question, Automatic):
        parts += [answer.status, answer.slip if answer.text else answer.message]
    return digest(*parts)


def _ends(question: Question, paper: Paper) -> list[str]:
    whole_file = digest(paper.submission.checksum, paper.code_digest)
    return [content(question, paper.answers[question.id])[:8], whole_file[:10]]


def _is_short(row: Row) -> bool:
    return len(row.key.rpartition("-")[2]) == 8


def _either(ends: list[str], others: list[str]) -> bool:
    return any(one == other for one, other in zip(ends, others, strict=False))


def _excerpt(answer: Answer) -> str:
    if text := excel_csv.as_text("\n".join([answer.text, *answer.added])[:MAX_SHOWN]):
        return text
    if answer.status == Status.NOT_TRIED and not answer.doubt:
        return _("(no answer: counts as 0)")
    return _("(see report.html)")
