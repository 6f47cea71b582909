"""Finding the files that a command names, and writing over one without losing anything."""

import errno
import shutil
import tempfile
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from glob import glob
from hashlib import file_digest
from itertools import count
from pathlib import Path
from typing import Any

from coursekit.cli import CommandError
from sirlib.language import _

_IN_MEMORY = 20_000_000  # bytes. The report on a large class's figures waits on disk instead
_PAUSES = (0, 0.05, 0.15, 0.4)  # seconds. On Windows a virus scanner holds a new file for a moment


def expanded(paths: list[Path]) -> list[Path]:
    """Windows leaves *.ipynb for the program to expand. A bracket may be part of a name."""
    found = []
    for path in paths:
        name = str(path)
        matches = [name] if path.exists() else glob(name) or glob(name.replace("[", "[[]"))
        if not matches:
            problem = _("There is no {path}. Check the name; if it has spaces, put it in quotes.")
            raise CommandError(problem.format(path=path))
        found += sorted(map(Path, matches))
    return list(dict.fromkeys(found))


def replace(path: Path, parts: Iterable[str | bytes], expected: bytes | None = None) -> None:
    """Replace the file in one move, so that an interruption never leaves half of it.

    A file that would not change is not touched. PermissionError means that another program has it
    open or, if the bytes that it should hold are given as `expected`, has changed it.
    """
    with tempfile.SpooledTemporaryFile(_IN_MEMORY) as new:
        for part in parts:
            new.write(part.encode("utf-8", "replace") if isinstance(part, str) else part)
        if _is_same(path, new):
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f".{threading.get_ident()}.part")
        try:
            with draft.open("wb") as stream:
                new.seek(0)
                shutil.copyfileobj(new, stream)
            _move(draft, path, expected)
        finally:
            draft.unlink(missing_ok=True)


def _is_same(path: Path, new: Any) -> bool:
    new.seek(0)
    with suppress(OSError), path.open("rb") as old:
        return file_digest(old, "sha256").digest() == file_digest(new, "sha256").digest()
    return False


def _move(draft: Path, path: Path, expected: bytes | None) -> None:
    for pause in _PAUSES:
        time.sleep(pause)
        with suppress(PermissionError):
            if expected is not None and path.exists() and path.read_bytes() != expected:
                break
            draft.replace(path)
            return
    raise PermissionError(errno.EACCES, _("Close the file, and try again"), str(path))


def set_aside(path: Path, stem: Path) -> Path:
    """Move the file to the first free name of stem_1, stem_2, ..., and give that name."""
    stem.parent.mkdir(exist_ok=True)
    names = (stem.with_name(f"{stem.name}_{number}{path.suffix}") for number in count(1))
    return path.rename(next(name for name in names if not name.exists()))
