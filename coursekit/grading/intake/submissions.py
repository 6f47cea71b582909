"""The submissions: each notebook to be marked, with its owner and the data that it reads."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PurePosixPath

from coursekit.cli import CommandError
from coursekit.cli.files import expanded
from coursekit.grading.intake import archives, owners, student_names
from coursekit.grading.intake.owners import Placed, grouped, notebooks
from coursekit.grading.records import Submission, Ungradable
from sirlib.language import _

MAX_LEFT_OUT = 10  # how many are named: a platform may add several receipts for every student
# What platforms write their lists and receipts in, and what students send in place of a notebook.
_PAPERWORK = {".txt", ".htm", ".html", ".xml", ".json", ".yml", ".yaml", ".md", ".log", ".url"}
_PAPERWORK |= {".csv", ".tsv", ".xls", ".xlsx", ".css"}
_DOCUMENTS = {".pdf", ".doc", ".docx", ".odt", ".pages", ".py", ".zip", ".7z", ".rar", ".gz"}


@contextmanager
def found_in(
    paths: list[Path], max_unpacked: int, leave_out: list[Path | None]
) -> Iterator[list[Submission]]:
    with ExitStack() as stack:
        lister = archives.Lister(max_unpacked, {p.resolve() for p in leave_out if p}, stack)
        trees = {path: lister.tree(path) for path in expanded(paths)}
        _name_apart([entry for tree in trees.values() for entry in tree])
        singles = [e for path in list(trees) if archives.is_single(path) for e in trees.pop(path)]
        placed = [owners.place(tree, trust_folders=True) for tree in trees.values()]
        placed.append(owners.place(singles, trust_folders=False))
        everything = [file for tree in placed for file in tree]
        if not notebooks(everything):
            problem = _(
                "There is no notebook in {paths}. Give the zip that you downloaded, or a folder "
                "of .ipynb files, and another folder for --out."
            )
            raise CommandError(problem.format(paths=", ".join(map(str, paths))))
        owners.tell_apart(everything)
        yield sorted(_gather(placed), key=lambda found: found.file.casefold())


def _name_apart(listed: list[archives.Entry]) -> None:
    taken = set()
    for entry in listed:
        while entry.file in taken:
            entry.file += " (again)"
        taken.add(entry.file)


def _gather(trees: list[list[Placed]]) -> Iterator[Submission]:
    everything = [file for tree in trees for file in tree]
    by_owner = grouped([file for file in everything if file.owner.key], lambda f: f.owner.key)
    receipts = _receipts(by_owner)
    used = set(notebooks(everything))
    for tree in trees:
        loose = [file for file in tree if not file.owner.key and file not in used]
        for notebook, earlier in _last_versions(notebooks(tree)):
            found = _submission(notebook)
            own = by_owner.get(notebook.owner.key, [])
            own = [file for file in own if not file.entry.is_notebook]
            data = _data_for(found, notebook, own, loose)
            found.attached = [Submission(f.entry.file, f.entry.read, name) for name, f in data]
            used.update(own, (file for _name, file in data))
            seen = receipts | {file for _name, file in data}
            _note_others(found, [file for file in own if file not in seen])
            if earlier:
                note = _("This is the last version. Not marked: {files}.")
                found.notes.append(
                    note.format(files=student_names.listed(f.entry.file for f in earlier))
                )
            yield found
    beside_notebooks = {tuple(file.parts[:-1]) for file in notebooks(everything)}
    for file in everything:
        if file not in used and _is_attempt(file, tuple(file.parts[:-1]) in beside_notebooks):
            own = by_owner.get(file.owner.key, [file])
            used.update(own)
            _note_others(found := _submission(file), [f for f in own if f not in {file, *receipts}])
            yield found
    if left_out := [file.entry.file for file in everything if file not in used]:
        remark = _("Left out, as no student's work: {files}.")
        print(remark.format(files=student_names.listed(left_out, MAX_LEFT_OUT)))


def _submission(file: Placed) -> Submission:
    owner, preview = file.owner, file.entry.preview
    return Submission(
        file.entry.file,
        file.entry.read,
        file.basename,
        owner.key,
        name=owner.name if owner.sure else "",
        late=file.late,
        guessed_name=owner.name,
        number=owner.number,
        anonymous=owner.anonymous,
        group=owner.group,
        stamp=owners.stamp(file.entry.file),
        sheet=preview.sheet,
        other_notebook=preview.whole and preview.sheet is None,
        checksum=preview.checksum,
    )


def _last_versions(files: list[Placed]) -> Iterator[tuple[Placed, list[Placed]]]:
    """Each notebook that has no later version, with its earlier ones."""

    def lineage(file: Placed) -> str:
        if not file.version:
            return file.entry.file
        return "/".join([file.owner.key, *([file.series] if file.owner.key else file.parts)])

    for versions in grouped(files, lineage).values():
        if not versions[0].owner.key and owners.signers(versions) > 1:
            yield from ((file, []) for file in versions)
            continue
        last = max(file.version for file in versions)
        earlier = [file for file in versions if file.version < last]
        yield from ((file, earlier) for file in versions if file.version == last)


def _data_for(
    found: Submission, notebook: Placed, own: list[Placed], loose: list[Placed]
) -> list[tuple[str, Placed]]:
    """The files to put beside a notebook, each under the name that the student gave it."""
    code, data = notebook.entry.preview.code, dict[str, Placed]()
    for file in sorted(loose, key=lambda file: file.version):
        if file.parts[: len(notebook.parts) - 1] == notebook.parts[:-1]:
            data |= {name: file for name in _aliases(file, notebook) if _mentions(code, name)}
    for name, file in data.items():
        twins = [f.basename for f in loose if re.sub(r" ?\(\d+\)", "", f.basename) == name]
        if name == file.basename and len(set(twins)) > 1:
            doubt = _("It was run with {name}, but its own data may be any of {files}.")
            found.notes.append(doubt.format(name=name, files=student_names.listed(twins)))
    for file in sorted(own, key=lambda file: file.version):
        path = PurePosixPath(file.basename)
        wanted = _mentions(code, path.stem) or re.search(rf"{re.escape(path.suffix)}['\"]", code)
        if (found.stamp == found.owner and not file.entry.in_own_zip) or (path.stem and wanted):
            data[file.basename] = file
    return list(data.items())


def _aliases(file: Placed, notebook: Placed) -> list[str]:
    """Its name, and its name without any start that it shares with the notebook's."""
    name = file.parts[-1]
    cuts = [gap.end() for gap in re.finditer(r"[ _-]+", name)]
    return [name[cut:] for cut in [0, *cuts] if notebook.parts[-1].startswith(name[:cut])]


def _mentions(code: str, name: str) -> bool:
    return bool(name and re.search(rf"(?<![\w.-]){re.escape(name)}(?!\w)", code))


def _suffix(file: Placed) -> str:
    return PurePosixPath(file.parts[-1]).suffix.lower()


def _receipts(by_owner: dict[str, list[Placed]]) -> set[Placed]:
    """Paperwork that most students have under the same name, their own name aside."""
    kinds = {
        file: file.basename.replace(file.owner.name, "")
        for own in by_owner.values()
        for file in own
        if _suffix(file) in _PAPERWORK
    }
    holders = Counter(kind for kind, _key in {(k, file.owner.key) for file, k in kinds.items()})
    return {file for file, kind in kinds.items() if holders[kind] > max(len(by_owner) / 2, 1)}


def _note_others(found: Submission, others: list[Placed]) -> None:
    if others:
        listed = student_names.listed(file.basename for file in others)
        found.notes.append(_("Also handed in: {files}.").format(files=listed))


def _is_attempt(file: Placed, beside_notebooks: bool) -> bool:
    """Whether a file is what a student sent in place of a notebook."""
    if file.owner.key.startswith(("Moodle ", "Canvas ")):  # these add no paperwork of their own
        return True
    if _suffix(file) in _PAPERWORK:
        with suppress(Ungradable):
            return b"sirlib" in (text := file.entry.read()) and b"student_id" in text
        return False
    return bool(file.owner.key) or (beside_notebooks and _suffix(file) in _DOCUMENTS)
