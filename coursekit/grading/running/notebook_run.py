"""Run one notebook and judge its answers, so that an accident costs no other question.

An answer is looked at after each cell that mentions it, and again at the end, and its best version
counts. So does whatever the student gave to `check` in its place. An error costs one statement.
A statement that kills the process is left out, and the rest is run again in a new one.
"""

from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, TypeVar

from coursekit.checker.judge import Status, judge, written_text
from coursekit.checker.kinds import Automatic, Drawing, Function, Question, Written
from coursekit.checker.observe import request_for
from coursekit.grading.contents.code_to_run import NOT_RUN, Cell, Statement
from coursekit.grading.contents.saved_notebook import defines, mentions, picture
from coursekit.grading.records import Answer, Ungradable
from coursekit.grading.running.failures import CRASHED, TOO_LARGE, TOO_LONG, Failure
from coursekit.grading.running.student_process import MAX_FIGURES
from coursekit.grading.running.supervisor import Killed, Runner, Stop
from sirlib.language import N_, _, current_language, speaking

# A notebook that passes the first two is beyond rescue. The rest keep its pages readable.
MAX_KILLS, TIME_FOR_NOTEBOOK = 10, 60  # the second is in times the limit for one statement
MAX_PRINTED, MAX_TEXT, MAX_MESSAGE, MAX_EVENTS = 1_000_000, 20_000, 2000, 30
UNJUDGED = "could not be judged"
SETTLED = (Status.RIGHT, Status.TO_MARK)
Words = TypeVar("Words")


class Work(NamedTuple):
    """What is to be run."""

    cells: list[Cell]
    questions: list[Question]
    files: dict[str, bytes]  # to put beside the notebook
    language: str  # the student's
    figures_of: Collection[int]  # the cells whose figures are wanted


class _Step(NamedTuple):
    request: tuple[Any, ...]  # a method of the student's process, and its arguments
    cell: int = 0


class NotebookRun:
    def __init__(self, runner: Runner, work: Work) -> None:
        self.runner, self.work, self.cells = runner, work, work.cells
        self.answers = {question.id: Answer() for question in work.questions}
        self.languages = work.language, current_language()  # the student's and the instructor's
        self.events: list[tuple[str, ...]] = []  # in both of them
        self.printed: dict[int, str] = {}  # by cell
        self.failed: dict[int, list[tuple[Statement, Failure]]] = defaultdict(list)  # by cell
        self.failed_answers: dict[str, Failure] = {}  # those that failed when they were tried
        self.passes_check: set[str] = set()  # functions that are wrong only on further inputs
        self.drawn: dict[int, list[str]] = {}  # by cell
        self.done: list[_Step] = []  # the statements that a new process must repeat
        self.fatal: dict[_Step, Failure] = {}  # the steps that killed a process
        self.crashed: set[_Step] = set()
        self.kills = 0
        self.deadline = runner.seconds + TIME_FOR_NOTEBOOK * runner.limits.seconds

    def run(self) -> None:
        try:
            # A failed cell is tried again: it may need one below it, which the student ran first.
            to_run = list(range(len(self.cells)))
            while to_run and (waiting := self._waiting()):
                failed = [n for n in to_run if not self._run_cell(n, waiting)]
                if failed == to_run:
                    break
                to_run = failed
            for question in self._waiting():
                self._look(question)
        finally:
            self.runner.end()
        for question in self.work.questions:
            self._explain(question)
        events = [*(self._error_in(n) for n in self.failed if self.failed[n]), *self.events]
        if any(cell.skipped for cell in self.cells):
            events.append(self._said(NOT_RUN))
        self.events = list(dict.fromkeys(events))[:MAX_EVENTS]

    def in_both(self, words: Callable[[], Words]) -> tuple[Words, ...]:
        """The words in the student's language, and in the instructor's."""
        said = {}
        for language in dict.fromkeys(self.languages):
            with speaking(language):
                said[language] = words()
        return tuple(said[language] for language in self.languages)

    def _said(self, message: str, **fields: str) -> tuple[str, ...]:
        return self.in_both(lambda: _(message).format(**fields))

    def _settled(self, question: Question) -> bool:
        return self.answers[question.id].status in SETTLED

    def _waiting(self) -> list[Question]:
        return [question for question in self.work.questions if not self._settled(question)]

    def _run_cell(self, number: int, questions: list[Question]) -> bool:
        """False if it is worth another try.

        It goes on after an error, since the statement may have worked on the student's computer.
        """
        cell, reply = self.cells[number], dict[str, Any]()
        self.failed[number], self.printed[number] = [], ""
        for statement in cell.statements:
            if statement.unreadable:
                self.failed[number].append((statement, statement.unreadable))
                return True
            shows_value = statement.has_value and statement is cell.statements[-1]
            reply, failure = self._step(_Step(("run", statement.code, shows_value), number))
            self.printed[number] += str(reply.get("text", ""))[:MAX_TEXT]
            if failure:
                self.failed[number].append((statement, failure))
            if _flooded(reply):
                text = N_("The cell that starts “{start}” printed far too much to keep.")
                self.events.append(self._said(text, start=cell.start))
        if reply.get("figures"):
            reply = self._step(_Step(("finish_cell", number in self.work.figures_of), number))[0]
            self.drawn[number] = _pictures(reply)
        for question in questions:
            if defines(cell.source, question.name):  # a new version deserves a new try
                self.fatal.pop(_Step(("look", question.id, "")), None)
            if self._worth_a_look(question, number):
                self._look(question)
            checked = cell.checked.get(question.id, question.name)
            if checked != question.name and not self._settled(question):
                self._look(question, checked)
        return not self.failed[number]

    def _worth_a_look(self, question: Question, number: int) -> bool:
        if not mentions(self.cells[number].source, question.name):
            return False
        if isinstance(question, Automatic):
            return not self._settled(question)
        # Drawing is slow, so each version is drawn once: where the student last used it.
        later = (cell.source for cell in self.cells[number + 1 :])
        following = next((source for source in later if mentions(source, question.name)), "")
        return not following or defines(following, question.name) or isinstance(question, Written)

    def _look(self, question: Question, elsewhere: str = "") -> None:
        """`elsewhere` is what the student gave to `check` in place of the answer's name."""
        reply, failure = self._step(_Step(("look", question.id, elsewhere)))
        if failure:
            self.failed_answers[question.id] = failure
        if failure and "seen" not in reply:
            said = self.in_both(partial(failure.of_answer, question.name))
            answer = Answer(Status.RAISED, said[0], said[1])
            self.events += [said] if failure.stopped else []
        else:
            answer = self._judged(question, reply.get("seen"))
        if _flooded(reply):
            text = N_("{name} printed far too much to keep.")
            self.events.append(self._said(text, name=question.name))
        if _rank(answer) >= (2 if elsewhere else _rank(self.answers[question.id])):
            self.answers[question.id] = answer

    def _judged(self, question: Question, seen: Any) -> Answer:
        """`seen` comes from the student's process, and so may be anything at all."""
        with suppress(Exception):
            tried = isinstance(question, Function) and "value" not in seen
            if tried and len(seen["calls"]) != len(request_for(question, further=True)["inputs"]):
                raise ValueError("Some inputs were left out.")
            verdict, translated = self.in_both(partial(judge, question, seen))
            answer = Answer(verdict.status, slip=verdict.slip, offer=verdict.offer)
            answer.message, answer.finding = (
                v.message[:MAX_MESSAGE] for v in (verdict, translated)
            )
            if isinstance(question, Drawing):
                answer.pictures = _pictures(seen)
            elif isinstance(question, Written) and verdict.status is not Status.NOT_TRIED:
                answer.text = written_text(seen["value"])[:MAX_TEXT]
            elif tried and verdict.status is not Status.RIGHT:
                self._note_further_inputs(question, seen)
            return answer
        said = self._said(N_("The checker could not read this answer. Your instructor will look."))
        return Answer(UNJUDGED, said[0], said[1])

    def _note_further_inputs(self, question: Question, seen: dict[str, Any]) -> None:
        as_checked = {**seen, "calls": seen["calls"][: len(request_for(question)["inputs"])]}
        if judge(question, as_checked).status is Status.RIGHT:
            self.passes_check.add(question.id)

    def _step(self, wanted: _Step) -> tuple[dict[str, Any], Failure | None]:
        while wanted not in self.fatal:
            if self.kills > MAX_KILLS or self.runner.seconds > self.deadline:
                raise Ungradable(
                    _(
                        "The notebook kept running out of time or memory, or crashing. "
                        "Look at it, or grade again with a larger --timeout or --memory."
                    )
                )
            step = wanted
            try:
                if not self.runner.line:
                    self.runner.start(self.work.files, self.work.language)
                    for step in self.done:
                        if step not in self.fatal:
                            self.runner.step(*step.request)
                step = wanted
                reply = self.runner.step(*step.request)
            except Killed as killed:
                self.runner.end()
                self._blame(step, killed.why)
                continue
            if step.request[0] == "run":
                self.done.append(step)
            return reply, Failure.from_reply(reply)
        return {}, self.fatal[wanted]

    def _blame(self, step: _Step, why: Stop) -> None:
        if why is Stop.CRASH and step not in self.crashed:  # something outside may have ended it
            self.crashed.add(step)
            return
        self.kills += 1
        self.fatal[step] = {
            Stop.TIME: Failure(stopped=TOO_LONG, limit=self.runner.limits.seconds),
            Stop.MEMORY: Failure(stopped=TOO_LARGE, limit=self.runner.limits.megabytes),
            Stop.CRASH: Failure(stopped=CRASHED),
        }[why]

    def _error_in(self, number: int) -> tuple[str, ...]:
        _statement, failure = self.failed[number][0]
        return self.in_both(partial(failure.of_cell, self.cells[number].start))

    def _explain(self, question: Question) -> None:
        """Add the error in an answer's own cell, and the code, unless there is a text or figure."""
        answer = self.answers[question.id]
        own = [n for n, cell in enumerate(self.cells) if defines(cell.source, question.name)]
        if not self._settled(question) and (broken := [n for n in own if self.failed[n]]):
            failed = (statement for n in broken for statement, _failure in self.failed[n])
            if answer.status == Status.NOT_TRIED and any(
                question.name in statement.changes for statement in failed
            ):
                answer.status, answer.message, answer.finding = Status.RAISED, "", ""
            for_student, for_instructor = self._error_in(broken[-1])
            answer.message = f"{for_student}\n{answer.message}".strip()
            answer.finding = f"{for_instructor}\n{answer.finding}".strip()
        if answer.status not in (Status.NOT_TRIED, Status.TO_MARK):
            answer.text = "\n\n".join(self.cells[n].source for n in own)[:MAX_TEXT]


def _rank(answer: Answer) -> int:
    if answer.status in SETTLED:
        return 2
    return 0 if answer.status == Status.NOT_TRIED else 1


def _flooded(reply: dict[str, Any]) -> bool:
    return isinstance(size := reply.get("printed"), int) and size > MAX_PRINTED


def _pictures(reply: dict[str, Any]) -> list[str]:
    texts = found if isinstance(found := reply.get("pictures"), list) else []
    return [clean for text in texts[:MAX_FIGURES] if (clean := picture(str(text)))]
