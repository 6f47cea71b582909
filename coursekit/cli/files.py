"""Finding the files that a command names, and writing over one without losing anything."""

import threading
from collections.abc import Iterable
from glob import glob
from itertools import count
from pathlib import Path

from coursekit.cli import CommandError
from sirlib.language import _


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


def replace(path: Path, parts: Iterable[str | bytes]) -> None:
    """Replace the file in one move, so that an interruption never leaves half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{threading.get_ident()}.part")
    try:
        with draft.open("wb") as stream:
            for part in parts:
                stream.write(part.encode("utf-8", "replace") if isinstance(part, str) else part)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def set_aside(path: Path, stem: Path) -> Path:
    """Move the file to the first free name of stem_1, stem_2, ..., and give that name."""
    stem.parent.mkdir(exist_ok=True)
    names = (stem.with_name(f"{stem.name}_{number}{path.suffix}") for number in count(1))
    return path.rename(next(name for name in names if not name.exists()))
