"""Whose file is whose. A student is a folder, or the start of a file's name.

Moodle says so in as many words. Any other folder or prefix is taken for a student only if the
sheets under it are not signed by different people.
"""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from coursekit.grading.intake import student_names
from coursekit.grading.intake.archives import MOODLE, Entry
from coursekit.grading.records import EXAMPLE_ID
from sirlib.text import fold

MAX_UNSIGNED = 3  # a student may keep a copy or two of a sheet, but more than this is a class
_CANVAS = re.compile(
    r"(?:(?P<name>.+?)_)??(?P<late>LATE_|late_)?(?P<user>anon_[A-Za-z0-9]+|[1-9]\d*)"
    r"_(?:[1-9]\d*_|(?=(?:text|link)\.html$))(?P<basename>.+)"
)
_STAMPED_BY_CANVAS = re.compile(r"(?:^|/)([^/_]+)(?:_LATE|_late)?_([1-9]\d*)_\d+_[^/]+$")
_VERSION_WORDS = "v|ver|versi\\w+|versão|revision|attempt|versuch|バージョン|版本|버전|試行|提出"
_VERSION = re.compile(rf"(?:{_VERSION_WORDS})[ ._#-]*(\d\d?)|第?(\d\d?) ?(?:版|回目)")
_DATED_ATTEMPT = re.compile(r"(.+?)_[^\W\d_]+_(\d{4}(?:-\d\d){5})_?(.*)")
_ACCOUNT = re.compile(r"(\d+)-\d+ - ")  # the student's number and the assignment's
_SHEET_NAME = r"\d\d_[a-z]"  # as in 06_sir_model
_NO_NAME = re.compile(rf"{_SHEET_NAME}|[\W\d_]*$|(copy|コピー)\W*\d*\W*$", re.I)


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


@dataclass(frozen=True)
class _Prefix:
    owner: Owner
    basename: str
    late: bool = False
    version: tuple[int, ...] = ()


def place(entries: list[Entry], trust_folders: bool) -> list[Placed]:
    files = [_placed(entry) for entry in entries]
    _share_out([file for file in files if not file.owner.key], 0, trust_folders)
    return files


def stamp(file: str) -> str:
    """The owner by the pattern of a path alone. Stored keys are made of it: never change it."""
    if (found := MOODLE.search(file)) and found["number"]:
        return f"Moodle {int(found['number'])}"
    found = _STAMPED_BY_CANVAS.search(file)
    return f"Canvas {found[1]} {found[2]}" if found else ""


def is_hidden(name: str) -> bool:
    """Whether it is what a platform calls everybody when marking is blind."""
    return fold(name) in ("participant", "参加者", "anon")


def tell_apart(files: list[Placed]) -> None:
    """What only the whole class shows: groups, namesakes, and names that are hidden."""
    for own in grouped(files, lambda file: file.owner.key).values():
        if own[0].owner.key and len({file.place for file in own}) > 1 and _several(own):
            for file in own:
                file.owner = replace(file.owner, key=f"{file.owner.key} in {file.place}")
    moodle = [file for file in files if file.owner.key.startswith("Moodle ")]
    _find_groups(moodle)
    owners = {file.owner for file in files if file.owner.sure}
    uses = Counter(owner.name for owner in owners)
    for file in files:
        owner = file.owner
        all_alike = uses[owner.name] == len(owners) > 2  # "Participant", in some other language
        hidden = owner.anonymous or is_hidden(owner.name) or all_alike
        number = owner.number if hidden or uses[owner.name] > 1 else ""
        file.owner = replace(owner, anonymous=hidden, number=number)


def grouped(files: Iterable[Placed], by: Callable[[Placed], str]) -> dict[str, list[Placed]]:
    groups = defaultdict(list)
    for file in files:
        groups[by(file)].append(file)
    return groups


def notebooks(files: Iterable[Placed]) -> list[Placed]:
    return [file for file in files if file.entry.is_notebook]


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


def _latest(files: list[Placed]) -> list[Placed]:
    """Only the notebooks of each folder's last version."""
    folders = grouped(notebooks(files), lambda file: "/".join(file.parts[:-1])).values()
    return [f for own in folders for f in own if f.version == max(file.version for file in own)]


def _unsigned(files: list[Placed]) -> int:
    """The most unsigned copies of any one sheet."""
    seen = [file.entry.preview for file in _latest(files)]
    sheets = [one.sheet for one in seen if not one.student_name and not one.student_id]
    return max(Counter(sheet for sheet in sheets if sheet is not None).values(), default=0)


def _several(files: list[Placed]) -> bool:
    return signers(_latest(files)) > 1 or _unsigned(files) > MAX_UNSIGNED


def _placed(entry: Entry) -> Placed:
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


def _share_out(files: list[Placed], depth: int, trust_folders: bool) -> None:
    """Find the students among the things in one folder, or else go down into its folders."""
    children = grouped(files, lambda file: file.parts[depth])
    for find in (_canvas_prefixes, _other_prefixes):
        for child, prefix in find(children, depth).items():
            for file in children.pop(child):
                file.owner, file.late = prefix.owner, prefix.late
                file.version += prefix.version
                file.place = "/".join(file.parts[:depth])
                if _is_file([file], depth):
                    file.basename = prefix.basename
    folders = {name: own for name, own in children.items() if not _is_file(own, depth)}
    holders = [name for name, own in folders.items() if notebooks(own)]
    loose = len(notebooks(f for name, own in children.items() if name not in folders for f in own))
    students = [name for name in holders if not _several(folders[name])]
    if 2 * len(students) > len(holders):  # then a folder with a friend's sheet in it is one too
        students += [name for name in holders if signers(_latest(folders[name])) == 2]
    if len(folders) == 1 and not loose:  # it only wraps the rest, unless it has their name
        students = [name for name in students if _is_signed(folders[name], name)]
    students = [name for name in students if not _named_further_in(folders[name], depth)]
    sure = trust_folders and len(students) > max(loose, 1)
    if students and (sure or not loose):
        students += [name for name in folders if name not in holders]
    for name, own in folders.items():
        if name in students:
            person = re.sub(r"(?i)\.zip$", "", name)
            for file in own:
                file.owner = Owner(f"Folder {fold(person)}", person, sure and person == name)
                file.place = "/".join(file.parts[:depth])
        elif name in holders:
            _share_out(own, depth + 1, trust_folders)


def _is_signed(files: list[Placed], folder: str) -> bool:
    return any(
        student_names.agree(file.entry.preview.student_name, folder) for file in notebooks(files)
    )


def _named_further_in(files: list[Placed], depth: int) -> bool:
    """As in "Submitted files/Ann Lee/", when nobody else has submitted."""
    inner = {folder for file in files for folder in file.parts[depth + 1 : -1]}
    named = any(_is_signed(files, folder) for folder in inner)
    return named and not _is_signed(files, files[0].parts[depth])


def _is_file(files: list[Placed], depth: int) -> bool:
    return any(len(file.parts) == depth + 1 for file in files)


def _canvas_prefixes(children: dict[str, list[Placed]], depth: int) -> dict[str, _Prefix]:
    """Believed if most notebooks have one, and the names in them tell the students apart."""
    found = {}
    for child in children:
        if (parts := _CANVAS.fullmatch(child)) and (parts["name"] or "anon" in parts["user"]):
            name, user = parts["name"], parts["user"]
            owner = Owner(f"Canvas {user}", user, True, anonymous=True)
            if name:
                owner = Owner(f"Canvas {name} {user}", name, True, user)
            found[child] = _Prefix(owner, parts["basename"], bool(parts["late"]))
    by_name = _notebooks_by({child: found[child].owner.name for child in found}, children)
    if len(by_name) == 1 and _unsigned(next(iter(by_name.values()))) > 1:
        return {}
    believed = sum(len(own) for own in by_name.values() if not _several(own))
    others = [own for child, own in children.items() if child not in found and notebooks(own)]
    doubted = sum(len(own) for own in by_name.values()) - believed + len(others)
    return found if believed > doubted else {}


def _other_prefixes(children: dict[str, list[Placed]], depth: int) -> dict[str, _Prefix]:
    holders = [child for child, own in children.items() if notebooks(own)]
    if len(holders) == 1 and not _is_file(children[holders[0]], depth):
        return {}
    attempts = {parts[1] for child in children if (parts := _DATED_ATTEMPT.fullmatch(child))}
    title = os.path.commonprefix([*attempts]).rpartition("_")[0]
    found = {child: prefix for child in children if (prefix := _prefix(child, title))}
    by_key = _notebooks_by({child: found[child].owner.key for child in found}, children)
    people = {key for key, own in by_key.items() if not _several(own)}
    usual = len(people) > 1 and 2 * sum(len(by_key[key]) for key in people) >= len(holders)
    return {
        child: replace(prefix, owner=replace(prefix.owner, sure=prefix.owner.sure and usual))
        for child, prefix in found.items()
        if prefix.owner.key in people or (usual and prefix.owner.key not in by_key)
    }


def _notebooks_by(
    labels: dict[str, str], children: dict[str, list[Placed]]
) -> dict[str, list[Placed]]:
    by_label = defaultdict(list)
    for child, label in labels.items():
        for file in notebooks(children[child]):
            by_label[label].append(file)
    return by_label


def _prefix(child: str, title: str) -> _Prefix | None:
    """The person in "Ann Lee - 06_sir_model.ipynb", "a01_06_sir_model.ipynb" and their like."""
    if found := _DATED_ATTEMPT.fullmatch(child):  # "Title_login_attempt_date"; both may hold a _
        name = found[1].removeprefix(f"{title}_") if title else found[1].rpartition("_")[2]
        owner = Owner(f"Prefix {fold(found[1])}", name, True)
        return _Prefix(owner, found[3], version=tuple(map(int, found[2].split("-"))))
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
    return _Prefix(Owner(f"Prefix {fold(name)} {number}".strip(), name, sure, number), basename)


def _find_groups(files: list[Placed]) -> None:
    """Some versions of Moodle give every member a copy of the files, under "Group-Name"."""
    if not all("-" in file.owner.name for file in files):
        return
    work = defaultdict(set)
    for file in notebooks(files):
        work[file.owner].add(file.entry.preview.checksum)
    groups = {}
    for owner in work:
        for start in (owner.name[: dash.end()] for dash in re.finditer("-", owner.name)):
            if all(work[other] == work[owner] for other in work if other.name.startswith(start)):
                groups[owner] = start
                break
    if len(set(groups.values())) < len(groups):
        for file in files:
            if start := groups.get(file.owner, ""):
                name = file.owner.name.removeprefix(start)
                file.owner = replace(file.owner, name=name, group=start.removesuffix("-"))
