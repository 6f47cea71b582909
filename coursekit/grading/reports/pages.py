"""A feedback page for each file, and one page for the instructor. Each page stands alone."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from coursekit.authoring.mark_scheme import scheme
from coursekit.checker.judge import Status
from coursekit.checker.kinds import Automatic, Question
from coursekit.checker.lookup import sheet
from coursekit.cli.files import replace
from coursekit.grading.intake.archives import MOODLE
from coursekit.grading.records import NEEDS_ATTENTION, Paper
from coursekit.grading.reports import markdown, pictures
from sirlib.language import _, current_language, ngettext, speaking

MAX_NAME_BYTES = 60  # for each half of a page's name, so that its path stays within Windows' 260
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
    environment.filters.update(status=status_label, level=_level_label)
    environment.globals.update(language=current_language)
    return environment


def status_label(status: str) -> str:
    return Status(status).label if status in set(Status) else _("could not be judged")


def _level_label(level: str) -> str:
    return _("core") if level == "core" else _("challenge")


def feedback(paper: Paper, out: Path) -> str:
    with speaking(paper.language):
        page = templates().get_template("feedback.html")
        return page.render(paper=paper, address=partial(pictures.as_address, out))


def write(papers: list[Paper], out: Path) -> list[str]:
    """Gives any problems."""
    papers = [paper for paper in papers if paper.counts]
    names = list(_file_names(papers))
    (folder := out / "feedback").mkdir(exist_ok=True)
    problems = []
    for old in folder.glob("*.html"):  # so that no page of a withdrawn file is sent out
        try:
            if old.name not in names and _OURS in old.read_bytes():
                old.unlink()
        except PermissionError:
            problems.append(_locked(old))
    for paper, name in zip(papers, names, strict=True):
        problems += _save(folder / name, [feedback(paper, out)])
    report = (
        templates()
        .get_template("report.html")
        .generate(
            papers=papers,
            flagged=[paper for paper in papers if paper.status == NEEDS_ATTENTION],
            questions=[_summary(question, papers) for question in questions_of(papers)],
            links={p.submission.file: f"feedback/{n}" for p, n in zip(papers, names, strict=True)},
            address=partial(pictures.as_address, out),
        )
    )
    return problems + _save(out / "report.html", report)


def questions_of(papers: list[Paper]) -> list[Question]:
    numbers = sorted({paper.sheet for paper in papers if paper.sheet is not None})
    answered = {name for paper in papers for name in paper.answers}
    return [question for n in numbers for question in sheet(n) if question.id in answered]


def entry_for(question: Question) -> Any:
    """Its text, rubric and model answer in the instructor's language, or None if it has none."""
    number = int(question.id.partition(".")[0])
    return scheme(number, current_language())["questions"].get(question.id)


def _save(path: Path, parts: Iterable[str]) -> list[str]:
    try:
        replace(path, parts)
    except PermissionError:
        return [_locked(path)]
    return []


def _locked(path: Path) -> str:
    problem = _("{path} could not be updated. Close the file, then give the same command again.")
    return problem.format(path=path)


def _file_names(papers: list[Paper]) -> Iterator[str]:
    """Valid on every system and all different.

    Moodle splits a name at its underscores, and looks for the number after the first.
    """
    taken: Counter[str] = Counter()
    for paper in papers:
        file = paper.submission
        if file.owner.startswith("Moodle "):
            found = MOODLE.search(file.file)
            name = _shortened((found["name"] if found else file.name).replace("_", " "), " ")
            number = re.findall(r"^Moodle (\d+)$", file.owner)
            ending = _shortened(file.basename.removesuffix(".ipynb"), "_")
            stem = "_".join([name, *number, "assignsubmission_file", ending])
        else:
            stem = _shortened(file.file.removesuffix(".ipynb"), "_", 2 * MAX_NAME_BYTES)
        taken[stem.casefold()] += 1
        copy = taken[stem.casefold()]
        yield f"{stem}_feedback.html" if copy == 1 else f"{stem}_feedback_{copy}.html"


def _shortened(text: str, filler: str, most: int = MAX_NAME_BYTES) -> str:
    return re.sub(r"[^\w ()-]", filler, text).encode()[:most].decode(errors="ignore").strip()


def _summary(question: Question, papers: list[Paper]) -> dict[str, Any]:
    own = [paper for paper in papers if question.id in paper.answers]
    answers = [paper.answers[question.id] for paper in own]
    points = [points for paper in own if (points := paper.points(question)) is not None]
    # Until written answers are marked, the only ones with points are the blanks.
    fair = points and (isinstance(question, Automatic) or len(points) == len(own))
    with_rows = [paper for paper in own if paper.answers[question.id].row]
    entry = entry_for(question) or {}
    return {
        "question": question,
        "papers": sorted(with_rows, key=lambda paper: paper.answers[question.id].row),
        "statuses": Counter(str(answer.status) for answer in answers),
        "slips": Counter(_(answer.slip) for answer in answers if answer.slip).most_common(5),
        "waiting": len(own) - len(points),
        "rate": round(100 * sum(points) / (question.points * len(points) or 1)) if fair else None,
        "rubric": entry.get("worked" if isinstance(question, Automatic) else "rubric", ""),
    }
