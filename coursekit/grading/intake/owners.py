"""Decide whose each file is. The first of these that names a student holds:

1. Moodle's name and number in the path (`paths`).
2. The start of the file's name (`owner_by_prefix`).
3. The folder that it lies in (`owner_by_folder`).

A prefix or a folder is taken for a student only if the sheets under it are not signed by different
people (`who_signed`). A file that is left has no owner, and goes by the name on its sheet.
"""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from coursekit.grading.intake import owner_by_folder, owner_by_prefix
from coursekit.grading.intake.archives import Entry
from coursekit.grading.intake.owner_by_prefix import Children, Prefix
from coursekit.grading.intake.paths import Owner, Placed, grouped, is_file, notebooks, placed
from coursekit.grading.intake.who_signed import several_students
from sirlib.text import fold


def place(entries: list[Entry], trust_folders: bool) -> list[Placed]:
    """The files of one zip or folder, with their owners."""
    files = [placed(entry) for entry in entries]
    _search([file for file in files if not file.owner.key], 0, trust_folders)
    return files


def _search(files: list[Placed], depth: int, trust_folders: bool) -> None:
    """Find the students among the things in one folder, and go down into the folders left over."""
    children = grouped(files, lambda file: file.parts[depth])
    _take_prefixed(children, owner_by_prefix.canvas_prefixes(children), depth)
    _take_prefixed(children, owner_by_prefix.other_prefixes(children, depth), depth)
    folders = {name: own for name, own in children.items() if not is_file(own, depth)}
    loose = sum(len(notebooks(own)) for name, own in children.items() if name not in folders)
    owners = owner_by_folder.owners_of(folders, loose, depth, trust_folders)
    for name, own in folders.items():
        if name in owners:
            _give(own, owners[name], depth)
        elif notebooks(own):
            _search(own, depth + 1, trust_folders)


def _take_prefixed(children: Children, prefixes: dict[str, Prefix], depth: int) -> None:
    for child, prefix in prefixes.items():
        _give(own := children.pop(child), prefix.owner, depth)
        for file in own:
            file.late, file.version = prefix.late, file.version + prefix.version
            if is_file([file], depth):
                file.basename = prefix.basename


def _give(files: list[Placed], owner: Owner, depth: int) -> None:
    for file in files:
        file.owner, file.place = owner, "/".join(file.parts[:depth])


def tell_apart(files: list[Placed]) -> None:
    """What only the whole class shows: namesakes, groups, and names that are hidden."""
    _separate_namesakes(files)
    _find_groups([file for file in files if file.owner.key.startswith("Moodle ")])
    _show_numbers_where_names_fail(files)


def _separate_namesakes(files: list[Placed]) -> None:
    """Monday/Sato and Tuesday/Sato are two students if their sheets are signed differently."""
    for own in grouped(files, lambda file: file.owner.key).values():
        if own[0].owner.key and len({file.place for file in own}) > 1 and several_students(own):
            for file in own:
                file.owner = replace(file.owner, key=f"{file.owner.key} in {file.place}")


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


def _show_numbers_where_names_fail(files: list[Placed]) -> None:
    owners = {file.owner for file in files if file.owner.sure}
    uses = Counter(owner.name for owner in owners)
    for file in files:
        owner = file.owner
        all_alike = uses[owner.name] == len(owners) > 2  # "Participant", in some other language
        hidden = owner.anonymous or is_hidden(owner.name) or all_alike
        number = owner.number if hidden or uses[owner.name] > 1 else ""
        file.owner = replace(owner, anonymous=hidden, number=number)


def is_hidden(name: str) -> bool:
    """Whether it is what a platform calls everybody when marking is blind."""
    return fold(name) in ("participant", "参加者", "anon")
