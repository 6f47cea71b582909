"""Which of the folders that lie side by side are students' own."""

import re

from coursekit.grading.intake.paths import Owner, Placed, notebooks
from coursekit.grading.intake.who_signed import is_signed_by, latest, several_students, signers
from sirlib.text import fold

Folders = dict[str, list[Placed]]


def owners_of(folders: Folders, loose: int, depth: int, trusted: bool) -> dict[str, Owner]:
    """The owner of each folder that is a student's. `loose` counts the notebooks beside them."""
    holders = {name: files for name, files in folders.items() if notebooks(files)}
    students = [
        name
        for name in _holding_one_persons_work(holders)
        if not _only_wraps(name, folders, loose) and not _named_further_in(folders[name], depth)
    ]
    # Folders' names are believed, over the sheets', only where folders are how work was handed in.
    sure = trusted and len(students) > max(loose, 1)
    if students and (sure or not loose):  # then so is that of one who handed in no notebook
        students += folders.keys() - holders.keys()
    return {name: _owner(name, sure) for name in students}


def _holding_one_persons_work(holders: Folders) -> list[str]:
    """Where most folders do, so does one that has a friend's sheet in it as well."""
    alone = [name for name, files in holders.items() if not several_students(files)]
    if 2 * len(alone) <= len(holders):
        return alone
    return alone + [name for name, files in holders.items() if signers(latest(files)) == 2]


def _only_wraps(name: str, folders: Folders, loose: int) -> bool:
    """A folder with nothing beside it is the whole download, unless it has the signer's name."""
    return len(folders) == 1 and not loose and not is_signed_by(name, folders[name])


def _named_further_in(files: list[Placed], depth: int) -> bool:
    """As in "Submitted files/Ann Lee/", when nobody else has submitted."""
    inner = {folder for file in files for folder in file.parts[depth + 1 : -1]}
    named = any(is_signed_by(folder, files) for folder in inner)
    return named and not is_signed_by(files[0].parts[depth], files)


def _owner(folder: str, sure: bool) -> Owner:
    """A zip was named by the student, so its name is never more than a guess."""
    person = re.sub(r"(?i)\.zip$", "", folder)
    return Owner(f"Folder {fold(person)}", person, sure and person == folder)
