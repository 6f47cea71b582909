"""Mark many files at once, and remember each result so that it is worked out only once."""

import json
import os
import sys
import threading
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from pathlib import Path
from queue import LifoQueue
from typing import Any

from tqdm import tqdm

from coursekit.authoring.mark_scheme import scheme
from coursekit.checker.judge import Status
from coursekit.checker.lookup import sheet, sheet_numbers
from coursekit.cli import PACKAGES, CommandError, checksum, digest
from coursekit.cli.files import replace
from coursekit.grading import stored_files
from coursekit.grading.contents import (
    added_work,
    code_to_run,
    files_beside,
    outputs,
    saved_notebook,
    sheet_text,
)
from coursekit.grading.records import Answer, Attachment, Limits, Paper, Submission, Ungradable
from coursekit.grading.running import sandbox, zero_or_hold
from coursekit.grading.running.notebook_run import NotebookRun, Work
from coursekit.grading.running.supervisor import Runner
from sirlib.language import _, current_language, speaking

# Open files. A job holds two or three, and a few more while it starts or reads a submission.
_FILES_FOR_A_JOB, _FILES_TO_SPARE = 8, 32


def default_jobs() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _affordable(jobs: int) -> int:
    """No more jobs than the limit on open files allows, which is 256 on macOS."""
    if sys.platform != "win32":
        import resource

        if (limit := resource.getrlimit(resource.RLIMIT_NOFILE)[0]) != resource.RLIM_INFINITY:
            jobs = min(jobs, (limit - _FILES_TO_SPARE) // _FILES_FOR_A_JOB)
    return max(jobs, 1)


def mark_all(files: list[Submission], out: Path, limits: Limits, jobs: int) -> list[Paper]:
    (out / "cache").mkdir(parents=True, exist_ok=True)
    if not sandbox.works():
        print(_(sandbox.WARNING))
    for number in sheet_numbers():  # a mistake in a question is no student's fault: fail here
        sheet(number)
    jobs = _affordable(jobs)
    batch, pool = _Batch(out, limits, jobs), ThreadPoolExecutor(jobs)
    try:
        futures = [pool.submit(batch.mark, file) for file in files]
        with tqdm(total=len(files), desc=_("Marking"), unit=_("file"), smoothing=0) as bar:
            while bar.n < len(files):  # in short waits, which Ctrl-C can end on Windows too
                if more := len(wait(futures, timeout=0.3).done) - bar.n:
                    bar.update(more)
    finally:
        batch.stop.set()
        pool.shutdown(cancel_futures=True)
        for runner in batch.runners.queue:
            runner.close()
    summary = _("Files: {files}. Notebooks run this time: {run}.")
    print(summary.format(files=len(files), run=len(batch.ran)))
    return [future.result() for future in futures]


def recall(out: Path, key: str) -> dict[str, Any] | None:
    with suppress(OSError, ValueError):
        return json.loads((out / "cache" / f"{key}.json").read_text(encoding="utf-8"))
    return None


class _Batch:
    def __init__(self, out: Path, limits: Limits, jobs: int) -> None:
        self.out, self.stop, self.language = out, threading.Event(), current_language()
        self.ran: list[str] = []
        self.reading = threading.Lock()  # one large file at a time; and `ast` is not thread-safe
        self.runners = LifoQueue[Runner]()  # the last one used is already warm
        for _job in range(jobs):
            self.runners.put(Runner(limits, self.stop))
        # A change to a question, a model, a table, a message or a library may change any result.
        kinds = (".py", ".csv", ".json", ".po")
        sources = sorted(path for p in PACKAGES for path in p.rglob("*") if path.suffix in kinds)
        versions = [sys.version, *map(version, ("numpy", "pandas", "scipy"))]
        self.course = digest([checksum(path.read_bytes()) for path in sources], versions, limits)

    def mark(self, file: Submission) -> Paper:
        with speaking(self.language):
            paper = Paper(file, notes=[_("Handed in late.")] if file.late else [])
            paper.language = self.language  # the best guess, for a file that proves to be no sheet
            try:
                self._fill(paper, file)
            except Ungradable as reason:
                paper.flags.append(str(reason))
            except CommandError:  # the course's own fault, and no student's
                raise
            except Exception as error:  # one bad file never stops the batch
                text = _("Marking failed ({error}). Grade again, or mark it by hand.")
                paper.flags.append(text.format(error=f"{error!r:.300}"))
        return paper

    def _fill(self, paper: Paper, file: Submission) -> None:
        with self.reading:
            notebook = saved_notebook.parse(file.read())
            paper.sheet = saved_notebook.recognise(notebook)
            paper.language = sheet_text.language_of(notebook, paper.sheet)
            paper.student_name = saved_notebook.stated(notebook, "student_name")
            paper.student_id = saved_notebook.stated(notebook, "student_id")
        attached = _contents(file.attached)
        paper.files = [
            Attachment(name=name, stored=stored_files.keep(self.out, data))
            for name, data in _contents(file.beside).items()
        ]
        paper.code_digest = digest(
            notebook.code, {name: checksum(data) for name, data in attached.items()}
        )
        blank = scheme(paper.sheet, paper.language)["blank"]
        paper.cache_key = digest(
            self.course, self.language, paper.code_digest, notebook, blank, paper.files
        )
        result = recall(self.out, paper.cache_key)
        if not result or not result["lasting"]:
            self.ran.append(file.file)
            result = self._run(paper, notebook, paper.sheet, attached)
            replace(self.out / "cache" / f"{paper.cache_key}.json", [json.dumps(result)])
        paper.events, paper.findings = ([said[n] for said in result["events"]] for n in (0, 1))
        paper.notebook = self._keep_whole(notebook, result["printed"])
        paper.flags += result["flags"]
        if added_work.holds_the_solution(notebook, paper.sheet, paper.language):
            paper.notes.append(_("It holds the answers from the course's worked solution."))
        for name, fields in result["answers"].items():
            paper.answers[name] = answer = Answer(**fields)
            answer.pictures = self._keep(answer.pictures)
            answer.added_pictures = self._keep(answer.added_pictures)

    def _keep(self, pictures: Iterable[str]) -> list[str]:
        return [stored_files.keep_picture(self.out, picture) for picture in pictures if picture]

    def _keep_whole(self, notebook: saved_notebook.Notebook, printed: list[str]) -> str:
        cells = [
            {
                "kind": cell.kind,
                "source": cell.source,
                "printed": text,
                "pictures": self._keep(cell.pictures),
            }
            for cell, text in zip(notebook.cells, printed, strict=True)
        ]
        return stored_files.keep(self.out, json.dumps(cells).encode("ascii"))

    def _run(
        self,
        paper: Paper,
        notebook: saved_notebook.Notebook,
        number: int,
        attached: dict[str, bytes],
    ) -> dict[str, Any]:
        questions, language = sheet(number), paper.language
        with self.reading:
            sources = [cell.source if cell.kind == "code" else "" for cell in notebook.cells]
            prepared = code_to_run.prepare(sources, attached)
        added = added_work.find(notebook, number, prepared)
        figures_of = added_work.worth_drawing(added, questions)
        runner = self.runners.get()
        try:
            marking = NotebookRun(runner, Work(prepared, questions, attached, language, figures_of))
            marking.run()
        finally:
            self.runners.put(runner)
        found, printed = [], list(outputs.printed(notebook, marking.printed))
        files_beside.share_out(paper.files, marking.answers, prepared, number, added)
        for question in questions:
            answer = marking.answers[question.id]
            added_work.show(question, answer, notebook, added, marking.drawn, printed)
            found.append(doubt := zero_or_hold.about(question, marking, notebook, number))
            answer.doubt = doubt.reason
            if question.id in notebook.shown_right and answer.status != Status.RIGHT:
                marking.events.insert(0, marking.in_both(partial(_no_longer_right, question.id)))
        failures = [failure for failed in marking.failed.values() for _code, failure in failed]
        short = any(failure.shortage for failure in failures)
        return {
            "answers": {name: vars(answer) for name, answer in marking.answers.items()},
            "printed": printed,
            "events": marking.events,
            "flags": [doubt.reason for doubt in found if doubt.urgent],
            "lasting": all(doubt.lasting for doubt in found) and not short,
        }


def _contents(files: list[Submission]) -> dict[str, bytes]:
    found = {}
    for file in files:
        with suppress(Ungradable):
            found[file.basename] = file.read()
    return found


def _no_longer_right(question: str) -> str:
    return _(
        "The saved notebook shows {id} as right, but it is not right when run afresh. It may "
        "have changed since, need a deleted cell, or fail on further inputs."
    ).format(id=question)
