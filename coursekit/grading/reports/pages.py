"""A feedback page for each file, and one page for the instructor. Each page stands alone."""

import io
import json
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from coursekit.authoring.mark_scheme import scheme
from coursekit.authoring.solution_cells import heading_of
from coursekit.checker.judge import Status
from coursekit.checker.kinds import Automatic, Question, Written
from coursekit.cli.files import replace
from coursekit.grading import excel_csv, stored_files
from coursekit.grading.contents.saved_notebook import MAX_PICTURE
from coursekit.grading.records import NEEDS_ATTENTION, Answer, Attachment, Paper, questions_in
from coursekit.grading.reports import markdown
from sirlib.language import _, current_language, ngettext, speaking

ZIP = "moodle_feedback.zip"
MAX_FILE_TEXT = 5000  # characters that a page shows of a text file
_OURS = b'<meta name="generator" content="sirlib grade">'


@cache
def templates(folder: Path = Path(__file__).parent) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(folder),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        extensions=["jinja2.ext.i18n"],
    )
    environment.install_gettext_callables(_, ngettext, newstyle=True)  # type: ignore[attr-defined]
    environment.filters.update(number="{:g}".format, prose=markdown.render)
    environment.filters.update(status=status_label, level=_level_label, title=_title)
    environment.filters.update(students_prose=markdown.render_students, rubric=_rubric)
    environment.tests.update(written=lambda question: isinstance(question, Written))
    environment.tests.update(automatic=lambda question: isinstance(question, Automatic))
    environment.globals.update(language=current_language)
    return environment


def status_label(status: str) -> str:
    return Status(status).label if status in set(Status) else _("could not be judged")


def _level_label(level: str) -> str:
    return _("core") if level == "core" else _("challenge")


def _page(name: str, out: Path, **fields: Any) -> Iterator[str]:
    address, preview = partial(stored_files.as_address, out), partial(_preview, out)
    return templates().get_template(name).generate(address=address, preview=preview, **fields)


def feedback(paper: Paper, out: Path) -> str:
    with speaking(paper.language):
        return "".join(_page("feedback.html", out, paper=paper, marker=False))


def work(paper: Paper, question: Question, out: Path) -> str:
    """One answer as the marker sees it, as part of a page."""
    answer = paper.answers[question.id]
    return "".join(
        _page("answer.html", out, paper=paper, question=question, answer=answer, marker=True)
    )


def whole_notebook(paper: Paper, out: Path, download: Callable[[Attachment], str]) -> str:
    cells = json.loads(stored_files.read(out, paper.notebook))
    return "".join(_page("notebook.html", out, paper=paper, cells=cells, download=download))


def write(papers: list[Paper], names: dict[str, list[str]], out: Path) -> list[str]:
    """`names` has the pages of each file that counts. Gives any problems."""
    papers = [paper for paper in papers if paper.counts]
    (folder := out / "feedback").mkdir(exist_ok=True)
    problems, wanted = [], {name for own in names.values() for name in own}
    for old in folder.glob("*.html"):  # so that no page of a withdrawn file is sent out
        try:
            if old.name not in wanted and _OURS in old.read_bytes():
                old.unlink()
        except PermissionError:
            problems.append(_locked(old))
    for paper in papers:
        page = feedback(paper, out)
        for name in names[paper.submission.file]:
            problems += _save(folder / name, [page])
    report = _page(
        "report.html",
        out,
        marker=True,
        papers=papers,
        flagged=[paper for paper in papers if paper.status == NEEDS_ATTENTION],
        questions=[_summary(question, papers) for question in questions_in(papers)],
        links={file: f"feedback/{own[0]}" for file, own in names.items()},
    )
    return problems + _save(out / "report.html", report)


def pack(names: list[str], out: Path) -> list[str]:
    """Zip these pages for Moodle. A zip that Windows makes would not have its names in Unicode."""
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for page in (out / "feedback" / name for name in names):
            if page.exists():  # or it could not be written, and that has been said
                archive.writestr(
                    zipfile.ZipInfo(page.name), page.read_bytes(), zipfile.ZIP_DEFLATED, 1
                )
    return _save(out / ZIP, [packed.getvalue()] if names else None)


def _save(path: Path, parts: Iterable[str | bytes] | None) -> list[str]:
    """None removes the file."""
    try:
        if parts is None:
            path.unlink(missing_ok=True)
        else:
            replace(path, parts)
    except PermissionError:
        return [_locked(path)]
    return []


def _preview(out: Path, file: Attachment) -> dict[str, str]:
    """A picture's address, or the start of a text. Of any other kind of file, nothing."""
    data = stored_files.read(out, file["stored"])
    if data.startswith((b"\x89PNG", b"\xff\xd8", b"GIF8")) and len(data) <= MAX_PICTURE:
        return {"picture": stored_files.as_address(out, file["stored"])}
    text = excel_csv.decode(data[: 10**6])[0]
    if text.startswith(("%PDF", "PK\x03")) or "\0" in text:
        return {}
    return {"text": text[:MAX_FILE_TEXT] + "…" * (len(text) > MAX_FILE_TEXT)}


def _title(question: Question) -> str:
    """From its heading on the sheet, as in "6.3 Vary the outbreak"."""
    found = heading_of(question).search((entry_for(question) or {}).get("text", ""))
    return markdown.render_line(
        found[1].lstrip("# ") if found else f"{question.id} `{question.name}`"
    )


def _rubric(question: Question) -> str:
    return (entry_for(question) or {}).get("rubric", "")


def entry_for(question: Question) -> Any:
    """Its text, rubric and model answer in the language being spoken, or None if it has none."""
    return scheme(question.sheet_number, current_language())["questions"].get(question.id)


def _locked(path: Path) -> str:
    problem = _("{path} could not be updated. Close the file, then give the same command again.")
    return problem.format(path=path)


def _summary(question: Question, papers: list[Paper]) -> dict[str, Any]:
    own = [paper for paper in papers if question.id in paper.answers]
    answers = [paper.answers[question.id] for paper in own]
    statuses = Counter(_standing(answer) for answer in answers)
    points = [points for paper in own if (points := paper.points(question)) is not None]
    # Until written answers are marked, the only ones with points are the blanks.
    fair = points and (isinstance(question, Automatic) or len(points) == len(own))
    with_rows = [paper for paper in own if paper.answers[question.id].row]
    entry = entry_for(question) or {}
    return {
        "question": question,
        "papers": sorted(with_rows, key=lambda paper: paper.answers[question.id].row),
        "statuses": statuses,
        "slips": Counter(_(answer.slip) for answer in answers if answer.slip).most_common(5),
        "waiting": len(own) - len(points),
        "rate": round(100 * sum(points) / (question.points * len(points) or 1)) if fair else None,
        "rubric": entry.get("worked" if isinstance(question, Automatic) else "rubric", ""),
    }


def _standing(answer: Answer) -> str:
    if answer.mark is not None:
        return _("marked by hand")
    waiting = answer.doubt or answer.typed or answer.status == Status.TO_MARK
    return _("to mark") if waiting else status_label(answer.status)
