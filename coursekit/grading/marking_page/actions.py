"""What the marking page can see and do. Each request reads the files: Excel may change them."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from coursekit.checker.judge import Status
from coursekit.checker.kinds import Automatic, Question, Written
from coursekit.checker.lookup import find
from coursekit.cli import CommandError, digest
from coursekit.grading import excel_csv, graded_folder, stored_files, stored_results
from coursekit.grading.intake import duplicates
from coursekit.grading.marks import answer_rows, marks_file
from coursekit.grading.records import Attachment, Paper, out_of, questions_in
from coursekit.grading.reports import markdown, pages
from sirlib.language import _

QUIET_SECONDS = 1  # lets Excel finish saving, and spares a fast marker the writing of every page
RETRY_SECONDS = 5  # how soon a file that was locked is tried again


class Actions:
    def __init__(self, out: Path) -> None:
        self.out, self.lock = out, threading.Lock()
        self.publishing = threading.Lock()  # apart from `lock`, so that no mark waits for reports
        self.last_seen = self._stamps()
        self.due = float("inf")

    def publish(self) -> tuple[graded_folder.Results, list[str]]:
        with self.publishing:
            with self.lock:
                found = graded_folder.load(self.out)
                problems = found.marks.sheet.save()
            problems += graded_folder.write_reports(found)
            self.due = time.monotonic() + RETRY_SECONDS if problems else float("inf")
            return found, problems

    def publish_when_quiet(self) -> None:
        """So the totals follow the page's marks and Excel's, and Excel's old copy is mended."""
        if (stamps := self._stamps()) != self.last_seen:
            self.last_seen, self.due = stamps, time.monotonic() + QUIET_SECONDS
        elif time.monotonic() > self.due:
            self.due = time.monotonic() + RETRY_SECONDS
            with suppress(CommandError, OSError):  # the page is told when it next asks for anything
                self.publish()

    def _stamps(self) -> list[int]:
        stamps = []
        for name in (marks_file.NAME, marks_file.LOG, stored_results.FILE):
            with suppress(OSError):
                stamps.append((self.out / name).stat().st_mtime_ns)
        return stamps

    def answers(self) -> dict[str, Any]:
        with self.lock:
            papers = [paper for paper in graded_folder.load(self.out).papers if paper.counts]
        questions = [
            {
                "id": question.id,
                "points": question.points,
                "automatic": isinstance(question, Automatic),
                "prose": isinstance(question, Written),
                "answers": [_shown(question, p) for p in papers if question.id in p.answers],
            }
            for question in questions_in(papers)
        ]
        return {"questions": questions, "flagged": sum(bool(paper.flags) for paper in papers)}

    def question(self, name: str) -> dict[str, Any]:
        entry = pages.entry_for(find(name)) or {}
        parts = {p: markdown.render(entry.get(p, "")) for p in ("text", "rubric", "worked")}
        return parts | {"answer": entry.get("answer", ""), "pictures": entry.get("pictures", [])}

    def work(self, file: str, question: str) -> dict[str, Any]:
        return {"html": pages.work(self._paper(file), find(question), self.out)}

    def feedback(self, file: str) -> str:
        return pages.feedback(self._paper(file), self.out)

    def notebook(self, file: str, download: Callable[[Attachment], str]) -> str:
        return pages.whole_notebook(self._paper(file), self.out, download)

    def attachment(self, file: str, name: str) -> bytes:
        (own,) = (other for other in self._paper(file).files if other["name"] == name)
        return stored_files.read(self.out, own["stored"])

    def _paper(self, file: str) -> Paper:
        with self.lock:
            return graded_folder.load(self.out).marks.by_file[file]

    def files(self) -> dict[str, Any]:
        found, problems = self.publish()
        rows = [
            {
                "file": paper.submission.file,
                "student": paper.student,
                "total": paper.score(paper.questions) if paper.answers else None,
                "possible": out_of(paper.questions),
                "unmarked": paper.unmarked,
                "flags": paper.flags if paper.counts else [],
                "notes": paper.notes,
                "contested": bool(paper.rivals),
                "chosen": paper.chosen,
                "whole": bool(paper.notebook),
            }
            for paper in found.papers
        ]
        return {"files": rows, "problems": problems, "remarks": found.remarks}

    def mark(self, question: str, seen: dict[str, str], typed: dict[str, str]) -> dict[str, Any]:
        """Give a mark, a comment or both to some files' answers, unless they have changed.

        `seen` holds each file's answer as the page last had it, as a digest.
        """
        asked = find(question)
        entries = {heading: typed[heading].strip() for heading in {"mark", "comment"} & {*typed}}
        if entries.get("mark"):
            if (number := excel_csv.number(entries["mark"])) is None or number > asked.points:
                raise CommandError(
                    _("Give a number from 0 to {points}.").format(points=asked.points)
                )
            entries["mark"] = f"{number:g}"
        with self.lock:
            marks = graded_folder.load(self.out).marks
            for file, state in seen.items():
                paper = marks.by_file.get(file)
                if not paper or asked not in paper.questions or _state(asked, paper) != state:
                    raise CommandError(
                        _("This answer or its mark has changed, perhaps in Excel. Look again.")
                    )
                marks.enter(paper, asked, **entries)
            waiting = marks.sheet.save()
            papers = graded_folder.load(self.out).marks.by_file
        return {"answers": [_shown(asked, papers[file]) for file in seen], "waiting": bool(waiting)}

    def choose(self, file: str, counts: bool) -> dict[str, Any]:
        with self.lock:
            marks = graded_folder.load(self.out).marks
            paper = marks.by_file[file]
            marks.choose(paper, counts)
            for other in (marks.by_file[rival] for rival in paper.rivals):
                if counts and duplicates.same_student(paper, other):
                    marks.choose(other, counts=False)
            marks.sheet.save()
        return self.files()


def _state(question: Question, paper: Paper) -> str:
    answer = paper.answers[question.id]
    typed = answer.typed if answer.mark is None else answer.mark
    return digest(answer_rows.content(question, answer), typed, answer.comment)


def _shown(question: Question, paper: Paper) -> dict[str, Any]:
    answer = paper.answers[question.id]
    untried = answer.status == Status.NOT_TRIED
    finding = "" if untried else answer.finding or answer.message
    earlier = paper.answers.get(question.builds_on)
    context = earlier and answer_rows.content(find(question.builds_on), earlier)
    if untried and not answer.has_more:
        context = None
    return vars(answer) | {
        "file": paper.submission.file,
        "student": paper.student,
        "notes": [note for note in [*paper.flags, *paper.notes] if note != answer.doubt],
        "points": paper.points(question),
        "whole": bool(paper.notebook),
        "verdict": pages.status_label(answer.status),
        "by_hand": bool(answer.doubt) or not (isinstance(question, Automatic) or untried),
        "state": _state(question, paper),
        # Answers are marked together only if all that is shown of them is the same.
        "look": digest(_state(question, paper), finding, answer.doubt, answer.printed, context),
    }
