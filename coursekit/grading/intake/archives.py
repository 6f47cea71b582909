"""The files in the zips and folders that were given. A zip is read in place, not unpacked."""

import io
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import IO, NamedTuple

from coursekit.cli import CommandError, checksum
from coursekit.grading.contents import saved_notebook
from coursekit.grading.records import Ungradable
from sirlib.language import _

MAX_FILE_MB = 300
MAX_ZIP_DEPTH = 3  # a folder may hold the platform's zip, with a student's zip of a zip in it
MOODLE = re.compile(
    r"(?:^|/)(?P<name>[^/]*?)(?:_(?P<number>\d+))?_assignsubmission_(?P<kind>[a-z]+)"
    r"(?:_?/|_)(?:.*/)?(?P<basename>[^/]+)$"
)
_LITTER = re.compile(
    r"(^|/)(__MACOSX|__pycache__|\.ipynb_checkpoints|\.git|\.venv|\.virtual_documents)/"
    r"|(^|/)(\._[^/]*|\.DS_Store|Thumbs\.db|desktop\.ini)$|/$"
)
Opener = Callable[[], IO[bytes]]


class Preview(NamedTuple):
    """What can be seen of a notebook without running it."""

    checksum: str = ""
    whole: bool = False
    code: str = ""
    student_name: str = ""
    student_id: str = ""
    sheet: int | None = None
    lesson: bool = False


@dataclass(eq=False)
class Entry:
    """One file. `parts` are the folders that it lies in, and then its name."""

    file: str
    parts: list[str]
    open: Opener
    in_own_zip: bool = False
    refusal: str = ""

    def read(self) -> bytes:
        if self.refusal:
            raise Ungradable(self.refusal)
        try:
            with self.open() as stream:
                data = stream.read(MAX_FILE_MB * 10**6 + 1)
        except Exception as error:  # each kind of compression has errors of its own
            reason = _("The file cannot be read ({cause}). Download it again.")
            raise Ungradable(reason.format(cause=error)) from error
        if len(data) > MAX_FILE_MB * 10**6:
            reason = _("The file is over {limit} MB. Ask for it with outputs cleared.")
            raise Ungradable(reason.format(limit=MAX_FILE_MB))
        return data

    @cached_property
    def is_notebook(self) -> bool:
        if self.refusal or self.parts[-1].lower().endswith(".ipynb"):
            return True
        with suppress(Exception), self.open() as stream:  # `read` reports what is wrong
            start = stream.read(4096).replace(b"\0", b"")
            return bool(re.match(rb'.{0,3}\s*\{.*"(cells|nbformat|kernelspec)"', start, re.S))
        return False

    @cached_property
    def preview(self) -> Preview:
        seen = Preview()
        with suppress(Exception):  # marking reports what is wrong
            data = self.read()
            seen = Preview(checksum(data))
            notebook = saved_notebook.parse(data)
            seen = seen._replace(
                whole=True,
                lesson=notebook.is_lesson,
                code="\n".join(notebook.code),
                student_name=saved_notebook.stated(notebook, "student_name"),
                student_id=saved_notebook.stated(notebook, "student_id"),
            )
            seen = seen._replace(sheet=saved_notebook.recognise(notebook))
        return seen


class Lister:
    """Lists folders and zips, within one limit on what the zips unpack to."""

    def __init__(self, max_unpacked: int, leave_out: set[Path], stack: ExitStack) -> None:
        self.limit, self.leave_out, self.stack = max_unpacked, leave_out, stack
        self.unpacked = 0.0
        self.open_inner = lru_cache(maxsize=MAX_ZIP_DEPTH)(_zip_in_memory)

    def tree(self, path: Path) -> list[Entry]:
        self.unpacked = 0
        return [inner for entry in self._top(path) for inner in self._opened(entry, MAX_ZIP_DEPTH)]

    def _top(self, path: Path) -> Iterator[Entry]:
        if path.is_dir():
            earlier_results = {
                file.parent for file in path.resolve().glob("*/**/written_marks.csv")
            }
            for file in sorted(path.resolve().rglob("*")):
                ours = (self.leave_out | earlier_results) & {file, *file.parents}
                if file.is_file() and not file.is_symlink() and not ours:
                    yield _entry(file.relative_to(path.resolve()).as_posix(), partial(_open, file))
        elif is_single(path):
            whole = MOODLE.search(path.resolve().as_posix())  # its folder may say whose it is
            entry = _entry(whole[0].lstrip("/") if whole else path.name, partial(_open, path))
            entry.parts.insert(0, path.resolve().parent.name)
            yield entry
        else:
            try:
                archive = self.stack.enter_context(zipfile.ZipFile(path))
            except (zipfile.BadZipFile, ValueError, NotImplementedError) as error:
                problem = _("{path} is damaged ({cause}). Download it again.")
                raise CommandError(problem.format(path=path, cause=error)) from error
            if refusal := self._too_large(archive, str(path)):
                raise CommandError(refusal)
            for member in archive.infolist():
                yield _entry(_true_name(member), partial(archive.open, member))

    def _opened(self, entry: Entry, depth: int) -> list[Entry]:
        """The files in a student's own zip. One with no notebook may be data, and stays shut."""
        if _LITTER.search(entry.file):
            return []
        if not entry.file.lower().endswith(".zip") or not depth:
            return [entry]
        try:
            archive = self.open_inner(entry)
        except (Ungradable, zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
            return [entry]
        if refusal := self._too_large(archive, entry.parts[-1]):
            entry.refusal = refusal
            return [entry]
        inside = []
        for member in archive.infolist():
            name = f"{entry.file}/{_true_name(member)}"
            inner = _entry(name, partial(self._open_member, entry, member))
            inner.in_own_zip = True
            inside += self._opened(inner, depth - 1)
        return inside if any(inner.is_notebook for inner in inside) else [entry]

    def _open_member(self, entry: Entry, member: zipfile.ZipInfo) -> IO[bytes]:
        return self.open_inner(entry).open(member)

    def _too_large(self, archive: zipfile.ZipFile, name: str) -> str:
        size = self.unpacked + sum(member.file_size for member in archive.infolist()) / 1e6
        if size <= self.limit:
            self.unpacked = size
            return ""
        return _(
            "With {name}, the class's work unpacks to {size:.0f} MB, and the limit is {limit} MB. "
            "If you trust it, raise the limit with --max-unpacked."
        ).format(name=name, size=size, limit=self.limit)


def is_single(path: Path) -> bool:
    """Neither a folder nor a zip. A workbook is a zip too, but no collection of files."""
    if path.is_dir() or path.suffix.lower() == ".zip":
        return False
    return path.suffix.lower() in (".xlsx", ".docx", ".pptx") or not zipfile.is_zipfile(path)


def _entry(name: str, opener: Opener) -> Entry:
    name = unicodedata.normalize("NFC", name).replace("\\", "/")
    return Entry(name, name.split("/"), opener)


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _zip_in_memory(entry: Entry) -> zipfile.ZipFile:
    return zipfile.ZipFile(io.BytesIO(entry.read()))


def _true_name(member: zipfile.ZipInfo) -> str:
    """Without its UTF-8 flag, a name arrives decoded as cp437, whatever it really is."""
    if not member.flag_bits & 0x800:
        for encoding in ("utf-8", "cp932"):
            with suppress(UnicodeError):
                # Not `filename`: Windows has turned the second byte of 表 or 能 into a slash there.
                return member.orig_filename.encode("cp437").decode(encoding)
    return member.filename
