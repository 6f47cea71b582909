"""Grading without running a notebook, for tests of what comes before and after the running."""

import csv
import json
import re
from pathlib import Path

from coursekit.checker.judge import Status
from coursekit.checker.kinds import Automatic
from coursekit.checker.lookup import sheet as questions_of
from coursekit.cli import digest
from coursekit.cli.main import main
from coursekit.grading.records import Answer, Paper
from tests.coursekit.grading.classroom import code, pack, table

HEADINGS = ["Identifier", "Full name", "Status", "Group", "Grade", "Maximum Grade"]
WRITTEN = "what_changes"
URGENT = "Markdown that makes the file need attention."


def quick(student_id="", name="", number=6, wrong=0, says="", markdown="", reads=""):
    """A sheet whose first `wrong` automatic answers are wrong. Sheet 06 is out of 2, 2, 1 and 2."""
    lines = [f"student_name = {name!r}", f"student_id = {student_id!r}", f"# {reads}"]
    automatic = [q.name for q in questions_of(number) if isinstance(q, Automatic)]
    lines += [f"{q} = {'wrong' if n < wrong else 'right'!r}" for n, q in enumerate(automatic)]
    lines += [f"{WRITTEN} = {says!r}"] if says else []
    return {"cells": [code("\n".join(lines)), {"cell_type": "markdown", "source": markdown}]}


def _judged(file):
    """What running would find in a sheet from `quick`."""
    if file.sheet is None:
        return Paper(file, flags=["This is not a sheet."])
    source, markdown = (cell["source"] for cell in json.loads(file.read())["cells"])
    given = dict(re.findall(r"^(\w+) = '(.*)'$", source, re.M))
    paper = Paper(file, given["student_name"], given["student_id"], file.sheet)
    paper.code_digest = digest([source], {})
    for question in questions_of(file.sheet):
        text = given.get(question.name, "")
        status = text if isinstance(question, Automatic) else Status.TO_MARK
        paper.answers[question.id] = answer = Answer(
            status if text else Status.NOT_TRIED, text=text
        )
        if markdown and question.name == WRITTEN:
            answer.added, answer.doubt = [markdown], "There is more under the question."
            paper.flags += [answer.doubt] if markdown == URGENT else []
    return paper


def open_office(monkeypatch, folder):
    monkeypatch.chdir(folder)
    monkeypatch.setattr(
        "coursekit.grading.running.batch.mark_all", lambda files, *_: [*map(_judged, files)]
    )


def grade(entries, *options, out="m", worksheet=None):
    """`worksheet` has a number, a name, and perhaps a group and a status, for each participant."""
    if worksheet:
        with open("worksheet.csv", "w", encoding="utf-8-sig", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(HEADINGS)
            for number, name, *more in worksheet:
                group, status = [*more, "", ""][:2]
                writer.writerow([f"Participant {number}", name, status, group, "", "12.00"])
        options += ("--moodle", "worksheet.csv")
    assert main(["grade", str(pack(Path("class.zip"), entries)), "--out", out, *options]) == 0
    return table(Path(out, "grades.csv"))


def uploaded(out="m"):
    rows = table(Path(out, "moodle_upload.csv"))
    return {int(row["Identifier"].split()[1]): float(row["Grade"]) for row in rows if row["Grade"]}


def save_in_excel(rows, path=Path("m/written_marks.csv"), encoding="utf-8-sig", separator=","):
    with path.open("w", encoding=encoding, newline="") as file:
        writer = csv.DictWriter(file, [*rows[0]], delimiter=separator)
        writer.writeheader()
        writer.writerows(rows)


def row_of(rows, student, question="Q6.4"):
    return next(row for row in rows if (row["student"], row["question"]) == (student, question))


def seen(actions, student, question="6.4"):
    (asked,) = (entry for entry in actions.answers()["questions"] if entry["id"] == question)
    return {a["file"]: a["state"] for a in asked["answers"] if a["student"] == student}


def give(actions, student, question="6.4", **typed):
    return actions.mark(question, seen(actions, student, question), typed)
