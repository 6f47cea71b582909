"""Students who are named at the start of a file's name, as by Canvas, Classroom or Blackboard."""

import os
import re
from collections import defaultdict
from dataclasses import dataclass, replace

from coursekit.grading.intake.paths import Owner, Placed, is_file, notebooks
from coursekit.grading.intake.who_signed import several_students, unsigned_copies
from sirlib.text import fold

_CANVAS = re.compile(
    r"(?:(?P<name>.+?)_)??(?P<late>LATE_|late_)?(?P<user>anon_[A-Za-z0-9]+|[1-9]\d*)"
    r"_(?:[1-9]\d*_|(?=(?:text|link)\.html$))(?P<basename>.+)"
)
_DATED_ATTEMPT = re.compile(r"(.+?)_[^\W\d_]+_(\d{4}(?:-\d\d){5})_?(.*)")
_ACCOUNT = re.compile(r"(\d+)-\d+ - ")  # the student's number and the assignment's
_SHEET_NAME = r"\d\d_[a-z]"  # as in 06_sir_model
_NO_NAME = re.compile(rf"{_SHEET_NAME}|[\W\d_]*$|(copy|コピー)\W*\d*\W*$", re.I)


Children = dict[
    str, list[Placed]
]  # the things in one folder, each with the files that it is or holds


@dataclass(frozen=True)
class Prefix:
    owner: Owner
    basename: str
    late: bool = False
    version: tuple[int, ...] = ()


def canvas_prefixes(children: Children) -> dict[str, Prefix]:
    """Believed if most notebooks have one, and the names in them tell the students apart."""
    found = {child: prefix for child in children if (prefix := _canvas_prefix(child))}
    by_name = _notebooks_by({child: found[child].owner.name for child in found}, children)
    if len(by_name) == 1 and unsigned_copies(*by_name.values()) > 1:
        return {}  # the same word starts every file, so it is no name
    believed = sum(len(own) for own in by_name.values() if not several_students(own))
    others = [own for child, own in children.items() if child not in found and notebooks(own)]
    doubted = sum(map(len, by_name.values())) - believed + len(others)
    return found if believed > doubted else {}


def _canvas_prefix(child: str) -> Prefix | None:
    parts = _CANVAS.fullmatch(child)
    if not parts or not (parts["name"] or "anon" in parts["user"]):
        return None
    name, user = parts["name"], parts["user"]
    owner = Owner(f"Canvas {user}", user, True, anonymous=True)
    if name:
        owner = Owner(f"Canvas {name} {user}", name, True, user)
    return Prefix(owner, parts["basename"], bool(parts["late"]))


def other_prefixes(children: Children, depth: int) -> dict[str, Prefix]:
    """A prefix is a student if one person signed its sheets. It is their name if most have one."""
    holders = [child for child, own in children.items() if notebooks(own)]
    if len(holders) == 1 and not is_file(children[holders[0]], depth):
        return {}  # a folder that wraps everything
    title = _assignments_title(children)
    found = {child: prefix for child in children if (prefix := _prefix(child, title))}
    by_key = _notebooks_by({child: found[child].owner.key for child in found}, children)
    people = {key for key, own in by_key.items() if not several_students(own)}
    if len(people) > 1 and 2 * sum(len(by_key[key]) for key in people) >= len(holders):
        shared = by_key.keys() - people  # any other is a student, even with no notebook
        return {child: prefix for child, prefix in found.items() if prefix.owner.key not in shared}
    return _as_guesses(found, people)


def _as_guesses(found: dict[str, Prefix], keys: set[str]) -> dict[str, Prefix]:
    return {
        child: replace(prefix, owner=replace(prefix.owner, sure=False))
        for child, prefix in found.items()
        if prefix.owner.key in keys
    }


def _assignments_title(children: Children) -> str:
    """What all dated attempts start with."""
    attempts = [parts[1] for child in children if (parts := _DATED_ATTEMPT.fullmatch(child))]
    return os.path.commonprefix(attempts).rpartition("_")[0]


def _notebooks_by(labels: dict[str, str], children: Children) -> dict[str, list[Placed]]:
    by_label = defaultdict(list)
    for child, label in labels.items():
        for file in notebooks(children[child]):
            by_label[label].append(file)
    return by_label


def _prefix(child: str, title: str) -> Prefix | None:
    """The person in "Ann Lee - 06_sir_model.ipynb", "a01_06_sir_model.ipynb" and their like."""
    if found := _DATED_ATTEMPT.fullmatch(child):  # "Title_login_attempt_date"; both may hold a _
        name = found[1].removeprefix(f"{title}_") if title else found[1].rpartition("_")[2]
        owner = Owner(f"Prefix {fold(found[1])}", name, True)
        return Prefix(owner, found[3], version=tuple(map(int, found[2].split("-"))))
    sure, number = True, account[1] if (account := _ACCOUNT.match(child)) else ""
    stem = re.sub(r"\.[A-Za-z]\w*$", "", child)
    fields = stem.split(" - ")
    person = next((n for n, text in enumerate(fields) if not _NO_NAME.match(text)), None)
    if len(fields) > 1 and person is not None:
        name = fields.pop(person).strip()
        basename = fields[-1] + child.removeprefix(stem)
    elif found := re.fullmatch(rf"(.+?)_({_SHEET_NAME}.*)", child):
        name, basename, sure = found[1], found[2], False  # students put anything there
    else:
        return None
    return Prefix(Owner(f"Prefix {fold(name)} {number}".strip(), name, sure, number), basename)
