"""Write a command as this user would type it, so that they can paste it."""

import os
import re
import shlex
import shutil
import sys
import sysconfig
from pathlib import Path

from sirlib.language import current_language


def command(*arguments: object) -> str:
    """The `sirlib` command with these arguments, in the language that is being spoken."""
    language = [] if current_language() == "en" else [f"--{current_language()}"]
    return " ".join([program(), *(quoted(str(word)) for word in arguments), *language])


def program() -> str:
    """What stands for `sirlib`. start.py says so itself, since only it knows how it was run."""
    if through_start := os.environ.get("SIRLIB_COMMAND"):
        return through_start
    if _found_in("sirlib", sysconfig.get_path("scripts")):
        return "sirlib"
    python = Path(sys.executable)
    name = python.name.removesuffix(".exe")
    return f"{name if _found_in(name, python.parent) else quoted(str(python))} -m sirlib"


def _found_in(name: str, folder: str | Path) -> bool:
    """Whether typing the bare name runs the program in this folder."""
    found = shutil.which(name)
    return found is not None and Path(found).parent == Path(folder)


def quoted(word: str) -> str:
    """One argument for this system's terminal. No Windows file name holds a quotation mark."""
    if sys.platform == "win32":
        if re.fullmatch(r"[\w.:/\\-]+", word):
            return word
        ending = word[len(word.rstrip("\\")) :]  # doubled, or it would escape the closing mark
        return f'"{word}{ending}"'
    return word if re.fullmatch(r"[\w.:/-]+", word) else shlex.quote(word)
