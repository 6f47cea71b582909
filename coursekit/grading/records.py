"""The records that the stages pass on: a Submission becomes a Paper, with an Answer a question."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, TypedDict

from coursekit.checker.judge import Status
from coursekit.checker.kinds import Automatic, Question
from coursekit.checker.lookup import sheet

EXAMPLE_ID = "example-001"  # on every worked solution, so it is nobody's
GRADED, NEEDS_ATTENTION, NOT_COUNTED = "graded", "needs attention", "not counted"


class Ungradable(Exception):
    """Why a file gets no score."""


class Limits(NamedTuple):
    """What one statement, or the trying of one answer, may use."""

    seconds: int = 60  # `check` allows 30, and tries fewer inputs
    megabytes: int = 1000


@dataclass
class Submission:
    """One file. `owner`, such as "Moodle 123", and `name` are what the platform says, if any."""

    file: str
    read: Callable[[], bytes]
    basename: str
    owner: str = ""
    name: str = ""
    late: bool = False
    attached: list["Submission"] = field(default_factory=list)
    guessed_name: str = ""  # from the path, for a sheet that is not signed
    number: str = ""  # shown after a name that does not tell students apart
    anonymous: bool = False
    group: str = ""  # where each member of a group has a copy of its file
    stamp: str = ""  # the owner by the pattern of the path alone, which older keys are made of
    sheet: int | None = None
    other_notebook: bool = False  # it is whole, but it is no sheet: a lesson, perhaps
    checksum: str = ""
    notes: list[str] = field(default_factory=list)
    beside: list["Submission"] = field(default_factory=list)  # the student's other files
    run: int = 0  # which `sirlib grade` brought it into the folder


class Attachment(TypedDict):
    """A file that was handed in beside the notebook. `stored` is its name in `stored_files`."""

    name: str
    stored: str


@dataclass
class Answer:
    """What became of one question. The last four fields come from the marks sheet."""

    status: str = Status.NOT_TRIED
    message: str = ""  # in the student's language
    finding: str = ""  # the same in the instructor's
    slip: str = ""
    text: str = ""
    pictures: list[str] = field(default_factory=list)  # base64; a Paper holds their digests instead
    offer: float | None = None  # the mark that the check of a figure suggests
    added: list[str] = field(default_factory=list)  # what else the student put under the question
    added_pictures: list[str] = field(default_factory=list)  # pasted or saved there; as `pictures`
    added_kinds: list[str] = field(
        default_factory=list
    )  # "code" or "markdown", for each of `added`
    printed: str = ""  # by the student's cells under the question
    files: list[Attachment] = field(default_factory=list)  # those that may hold this answer
    doubt: str = ""  # why the computer gives no mark, not even 0
    mark: float | None = None
    typed: str = ""  # the mark as it stands in the sheet, even if it is no number
    comment: str = ""
    row: int = 0

    @property
    def has_more(self) -> bool:
        """Whether the student gave something that the checker does not read."""
        return bool(self.added or self.added_pictures or self.files)


@dataclass
class Paper:
    """One row of the gradebook. A file that could not be marked has no answers."""

    submission: Submission
    student_name: str = ""
    student_id: str = ""
    sheet: int | None = None
    language: str = "en"  # the sheet's edition
    code_digest: str = ""
    cache_key: str = ""
    answers: dict[str, Answer] = field(default_factory=dict)
    events: list[str] = field(default_factory=list)  # for the student
    findings: list[str] = field(default_factory=list)  # the same, in the instructor's language
    notebook: str = ""  # the name, in `stored_files`, of what the page shows as the whole notebook
    files: list[Attachment] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # questions and levels that do not count
    flags: list[str] = field(default_factory=list)  # why the instructor must look
    notes: list[str] = field(default_factory=list)
    rivals: list[str] = field(default_factory=list)  # files with the same owner or student ID
    chosen: bool | None = None  # whether it counts, if the instructor has said

    @property
    def student(self) -> str:
        file = self.submission
        name = file.name or self.student_name or file.guessed_name or file.basename
        return f"{name} {file.number}".strip()

    @property
    def counts(self) -> bool:
        return self.chosen is not False

    @property
    def status(self) -> str:
        if not self.counts:
            return NOT_COUNTED
        return NEEDS_ATTENTION if self.flags else GRADED

    @property
    def asked(self) -> list[Question]:
        if self.sheet is None or not self.answers:
            return []
        return [question for question in sheet(self.sheet) if question.id in self.answers]

    @property
    def questions(self) -> list[Question]:
        """Those that count."""
        return [question for question in self.asked if not is_left_out(question, self.left_out)]

    @property
    def unmarked(self) -> list[str]:
        return [question.id for question in self.questions if self.points(question) is None]

    @property
    def in_doubt(self) -> list[str]:
        return [name for name in self.unmarked if self.answers[name].doubt]

    def points(self, question: Question) -> float | None:
        """None while it waits for the instructor's mark."""
        answer = self.answers[question.id]
        if answer.mark is not None or answer.doubt or answer.typed:
            return answer.mark
        if isinstance(question, Automatic):
            return question.points if answer.status == Status.RIGHT else 0
        return 0 if answer.status == Status.NOT_TRIED else None

    def score(self, questions: Iterable[Question]) -> float:
        return round(sum(self.points(question) or 0 for question in questions), 6)


def out_of(questions: Iterable[Question]) -> int:
    return sum(question.points for question in questions)


def is_left_out(question: Question, left_out: list[str]) -> bool:
    return question.id in left_out or question.level in left_out


def questions_in(papers: Iterable[Paper]) -> list[Question]:
    """Those that count on any of the papers, in order."""
    found = {question.id: question for paper in papers for question in paper.questions}
    return sorted(found.values(), key=lambda q: [int(part) for part in q.id.split(".")])
