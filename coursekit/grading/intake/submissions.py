"""The submissions: each notebook to be marked, with its owner and the data that it reads."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PurePosixPath

from coursekit.cli import CommandError
from coursekit.cli.files import expanded
from coursekit.grading.intake import archives, owners, student_names
from coursekit.grading.intake.data_files import data_for
from coursekit.grading.intake.paths import Placed, grouped, notebooks, stamp, unique
from coursekit.grading.intake.who_signed import signers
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
        taken: set[str] = set()
        for entry in (entry for tree in trees.values() for entry in tree):
            entry.file = unique(entry.file, taken)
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
        # Files that were named one by one, with a single notebook, go with that notebook.
        if len(named := notebooks(placed[-1])) == 1:
            named[0].sent_with = [f for f in placed[-1] if f not in named and not f.owner.key]
        yield sorted(_gather(placed), key=lambda found: found.file.casefold())


def _gather(trees: list[list[Placed]]) -> list[Submission]:
    """One for each notebook, and one for each student who sent something else in its place."""
    everything = [file for tree in trees for file in tree]
    others = _OtherFiles(everything)
    found = [
        others.attach(notebook, earlier, tree)
        for tree in trees
        for notebook, earlier in _last_versions(notebooks(tree))
    ]
    beside_notebooks = {tuple(file.parts[:-1]) for file in notebooks(everything)}
    for file in everything:
        if file in others.unused and _is_attempt(file, tuple(file.parts[:-1]) in beside_notebooks):
            found.append(others.in_place_of_a_notebook(file))
    if left_out := [file.entry.file for file in everything if file in others.unused]:
        remark = _("Left out, as no student's work: {files}.")
        print(remark.format(files=student_names.listed(left_out, MAX_LEFT_OUT)))
    return found


class _OtherFiles:
    """Shares out the files that are not notebooks, and knows which are left."""

    def __init__(self, everything: list[Placed]) -> None:
        self.by_owner = grouped([f for f in everything if f.owner.key], lambda f: f.owner.key)
        self.receipts = _receipts(self.by_owner)
        self.unused = {file for file in everything if not file.entry.is_notebook}
        self.loose = {file for file in self.unused if not file.owner.key}

    def attach(self, notebook: Placed, earlier: list[Placed], tree: list[Placed]) -> Submission:
        found = _submission(notebook)
        theirs = [f for f in self.by_owner.get(notebook.owner.key, []) if f is not notebook]
        own = [file for file in theirs if not file.entry.is_notebook]
        data = data_for(found, notebook, own, [file for file in tree if file in self.loose])
        found.attached = [Submission(f.entry.file, f.entry.read, name) for name, f in data.items()]
        beside = [*own, *notebook.sent_with, *filter(_is_own_notebook, theirs)]
        names = {file: file.basename for file in beside} | {f: name for name, f in data.items()}
        names = {file: name for file, name in names.items() if file not in self.receipts}
        found.beside = [Submission(f.entry.file, f.entry.read, name) for f, name in names.items()]
        self.unused -= {*beside, *data.values()}
        self._note(found, [file for file in names if not file.entry.is_notebook])
        if earlier:
            listed = student_names.listed(file.entry.file for file in earlier)
            found.notes.append(
                _("This is the last version. Not marked: {files}.").format(files=listed)
            )
        return found

    def in_place_of_a_notebook(self, file: Placed) -> Submission:
        found, own = _submission(file), self.by_owner.get(file.owner.key, [file])
        self.unused -= {*own}
        others = [other for other in own if other not in {file, *self.receipts}]
        self._note(found, others)
        return found

    def _note(self, found: Submission, files: list[Placed]) -> None:
        if files:
            listed = student_names.listed(file.basename for file in files)
            found.notes.append(_("Also handed in: {files}.").format(files=listed))


def _is_own_notebook(file: Placed) -> bool:
    """One that is neither a sheet nor a lesson, and so may hold an answer."""
    seen = file.entry.preview if file.entry.is_notebook else archives.Preview()
    return seen.whole and seen.sheet is None and not seen.lesson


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
        stamp=stamp(file.entry.file),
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
        if not versions[0].owner.key and signers(versions) > 1:
            yield from ((file, []) for file in versions)
            continue
        last = max(file.version for file in versions)
        earlier = [file for file in versions if file.version < last]
        yield from ((file, earlier) for file in versions if file.version == last)


def _suffix(file: Placed) -> str:
    return PurePosixPath(file.parts[-1]).suffix.lower()


def _receipts(by_owner: dict[str, list[Placed]]) -> set[Placed]:
    """Paperwork that most students have under the same name, their own name aside."""
    kinds = {
        file: file.basename.replace(file.owner.name, "")
        for own in by_owner.values()
        for file in own
        if _suffix(file) in _PAPERWORK and not _is_surely_the_students(file)
    }
    holders = Counter(kind for kind, _key in {(k, file.owner.key) for file, k in kinds.items()})
    return {file for file, kind in kinds.items() if holders[kind] > max(len(by_owner) / 2, 1)}


def _is_surely_the_students(file: Placed) -> bool:
    """Moodle and Canvas add no paperwork, and no platform names it like "answer_6.4.txt"."""
    named = re.search(r"(?<![\d.-])\d\d?[._-]\d(?![\d-])", file.basename)
    return bool(named) or file.owner.key.startswith(("Moodle ", "Canvas "))


def _is_attempt(file: Placed, beside_notebooks: bool) -> bool:
    """Whether a file is what a student sent in place of a notebook."""
    if file.owner.key.startswith(("Moodle ", "Canvas ")):  # these add no paperwork of their own
        return True
    if _suffix(file) in _PAPERWORK:
        with suppress(Ungradable):
            return b"sirlib" in (text := file.entry.read()) and b"student_id" in text
        return False
    return bool(file.owner.key) or (beside_notebooks and _suffix(file) in _DOCUMENTS)
