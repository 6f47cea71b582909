"""results/papers.json: what grading found, and the instructor's settings for the folder.

Every release's file must open, so a field is only ever added, and has a default.
"""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from coursekit.cli import CommandError, files
from coursekit.grading.intake.moodle_worksheet import Participant, Worksheet
from coursekit.grading.records import Answer, Paper, Submission
from coursekit.grading.reports import gradebook
from sirlib.language import N_, _

FILE = Path("results", "papers.json")
NO_RESULTS = N_("{path} holds no results. Give the folder that you gave sirlib grade as --out.")
_WHILE_GRADING = ("read", "attached", "beside")  # these lead to the files themselves


@dataclass
class Stored:
    """The papers have no marks here. Each setting holds until `sirlib grade` is given another."""

    papers: list[Paper] = field(default_factory=list)
    worksheet: Worksheet | None = None
    sheets: list[int] = field(default_factory=list)  # those that students could choose among
    leave_out: list[str] = field(default_factory=list)
    moodle_numbers: str = ""  # "groups" or "members", if the instructor has said


def read(out: Path) -> Stored:
    try:
        fields = json.loads((out / FILE).read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        problem = _(NO_RESULTS)
        if (out / gradebook.NAME).exists():
            problem = _(
                "{path} holds a gradebook, but not the answers. Give your sirlib grade command for "
                "it once more, with the same --out. Your marks are kept."
            )
        raise CommandError(problem.format(path=out)) from error
    papers, worksheet = fields.pop("papers"), fields.pop("worksheet")
    return Stored([*map(_paper, papers)], _worksheet(*worksheet) if worksheet else None, **fields)


def _paper(fields: dict[str, Any]) -> Paper:
    answers = {name: Answer(**answer) for name, answer in fields.pop("answers").items()}
    return Paper(Submission(read=bytes, **fields.pop("submission")), answers=answers, **fields)


def _worksheet(rows: list[list[str]], participants: list[Any], *columns: int) -> Worksheet:
    return Worksheet(rows, [Participant(*row) for row in participants], *columns)


def write(out: Path, stored: Stored) -> None:
    def plain(record: object) -> dict[str, Any]:
        return {name: value for name, value in vars(record).items() if name not in _WHILE_GRADING}

    files.replace(out / FILE, [json.dumps(stored, default=plain)])
