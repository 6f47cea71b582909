"""Who signed the sheets in a folder, which shows whether the folder is one student's."""

from collections import Counter

from coursekit.grading.intake import student_names
from coursekit.grading.intake.paths import Placed, grouped, notebooks
from coursekit.grading.records import EXAMPLE_ID
from sirlib.text import fold

MAX_UNSIGNED = 3  # a student may keep a copy or two of a sheet, but more than this is a class


def signers(files: list[Placed]) -> int:
    """How many different people signed these: by their IDs, or failing that their names."""
    signatures = {
        (student_names.spelling(seen.student_name), student_names.own_id(seen.student_id))
        for seen in (file.entry.preview for file in notebooks(files))
        if fold(seen.student_id) != EXAMPLE_ID
    }
    with_id = {name for name, student_id in signatures if student_id}
    people = {
        student_id or name for name, student_id in signatures if student_id or name not in with_id
    }
    return len(people - {""})


def latest(files: list[Placed]) -> list[Placed]:
    """Only the notebooks of each folder's last version."""
    folders = grouped(notebooks(files), lambda file: "/".join(file.parts[:-1])).values()
    return [f for own in folders for f in own if f.version == max(file.version for file in own)]


def unsigned_copies(files: list[Placed]) -> int:
    """The most unsigned copies of any one sheet."""
    seen = [file.entry.preview for file in latest(files)]
    sheets = [one.sheet for one in seen if not one.student_name and not one.student_id]
    return max(Counter(sheet for sheet in sheets if sheet is not None).values(), default=0)


def several_students(files: list[Placed]) -> bool:
    return signers(latest(files)) > 1 or unsigned_copies(files) > MAX_UNSIGNED


def is_signed_by(name: str, files: list[Placed]) -> bool:
    signed = (file.entry.preview.student_name for file in notebooks(files))
    return any(student_names.agree(signature, name) for signature in signed)
