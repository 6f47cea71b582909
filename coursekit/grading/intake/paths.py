"""What a file's own path says: its version, and its owner if Moodle named it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from coursekit.grading.intake.archives import MOODLE, Entry
from sirlib.text import fold

_AGAIN = " (again)"
_STAMPED_BY_CANVAS = re.compile(r"(?:^|/)([^/_]+)(?:_LATE|_late)?_([1-9]\d*)_\d+_[^/]+$")
_VERSION_WORDS = "v|ver|versi\\w+|versão|revision|attempt|versuch|バージョン|版本|버전|試行|提出"
_VERSION = re.compile(rf"(?:{_VERSION_WORDS})[ ._#-]*(\d\d?)|第?(\d\d?) ?(?:版|回目)")


@dataclass(frozen=True)
class Owner:
    """`name` is only a guess unless `sure`. An empty `key` is nobody."""

    key: str = ""
    name: str = ""
    sure: bool = False
    number: str = ""
    anonymous: bool = False
    group: str = ""


@dataclass(eq=False)
class Placed:
    """A file, with what its path says about it. `parts` leave out the folders of versions."""

    entry: Entry
    parts: list[str]
    basename: str
    owner: Owner = field(default_factory=Owner)
    late: bool = False
    version: tuple[int, ...] = ()
    place: str = ""  # the folder in which its owner was found
    series: str = ""  # the folder that holds its versions
    sent_with: list["Placed"] = field(default_factory=list)  # files that have no owner of their own


def placed(entry: Entry) -> Placed:
    file = Placed(entry, [], entry.parts[-1])
    if found := MOODLE.search(entry.file):
        number = str(int(found["number"])) if found["number"] else ""  # the default group has none
        file.owner = Owner(f"Moodle {number or found['name']}", found["name"], True, number)
        file.parts, file.basename = entry.parts, found["basename"]
        return file
    for part in entry.parts[:-1]:
        if version := _VERSION.fullmatch(fold(part)):
            file.version += (int(version[1] or version[2]),)
            file.series = "/".join(file.parts)
        else:
            file.parts.append(part)
    file.parts.append(entry.parts[-1])
    return file


def stamp(file: str) -> str:
    """The owner by the pattern of a path alone. Stored keys are made of it: never change it."""
    if (found := MOODLE.search(file)) and found["number"]:
        return f"Moodle {int(found['number'])}"
    found = _STAMPED_BY_CANVAS.search(file)
    return f"Canvas {found[1]} {found[2]}" if found else ""


def grouped(files: Iterable[Placed], by: Callable[[Placed], str]) -> dict[str, list[Placed]]:
    groups = defaultdict(list)
    for file in files:
        groups[by(file)].append(file)
    return groups


def notebooks(files: Iterable[Placed]) -> list[Placed]:
    return [file for file in files if file.entry.is_notebook]


def is_file(files: list[Placed], depth: int) -> bool:
    return any(len(file.parts) == depth + 1 for file in files)


def unique(file: str, taken: set[str]) -> str:
    """A name for the file that no other has. It is added to `taken`."""
    while file in taken:
        file += _AGAIN
    taken.add(file)
    return file


def as_given(file: str) -> str:
    return file.replace(_AGAIN, "")
