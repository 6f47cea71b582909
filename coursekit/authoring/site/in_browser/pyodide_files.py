"""Pyodide, the Python that runs in a browser: its version, and the files that the course needs."""

import json
import shutil
from pathlib import Path

from coursekit.cli import CommandError, checksum
from sirlib.language import _

VERSION = "0.27.7"
PUBLIC = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"
# JupyterLite's kernel asks for the first five.
AT_START = ["micropip", "ssl", "sqlite3", "jedi", "ipython", "numpy", "pandas", "matplotlib"]
_ON_FIRST_USE = ["scipy"]
_LOCK = "pyodide-lock.json"
_CORE = ["pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "python_stdlib.zip", _LOCK]


def needed(folder: Path) -> list[Path]:
    """The files to publish, each package checked against Pyodide's own list."""
    remedy = _(
        "Download pyodide-{version}.tar.bz2 from Pyodide's releases, unpack it, and give "
        "--pyodide the folder that holds pyodide.js."
    ).format(version=VERSION)

    def refuse(problem: str, **values: object) -> CommandError:
        return CommandError(f"{problem.format(folder=folder, **values)} {remedy}")

    try:
        lock = json.loads((folder / _LOCK).read_bytes())
        version, packages = lock["info"]["version"], lock["packages"]
    except (OSError, ValueError, KeyError, TypeError):
        raise refuse(_("{folder} is not a folder of Pyodide.")) from None
    if version != VERSION:
        problem = _("{folder} holds Pyodide {found}, and the course needs {version}.")
        raise refuse(problem, found=version, version=VERSION)
    checksums, names = dict.fromkeys(_CORE, ""), [*AT_START, *_ON_FIRST_USE]
    for name in names:
        package = packages[name.replace("_", "-")]
        checksums[package["file_name"]] = package["sha256"]
        names += [other for other in package["depends"] if other not in names]
    for name, expected in checksums.items():
        file = folder / name
        if not file.is_file() or (expected and checksum(file.read_bytes()) != expected):
            raise refuse(_("In {folder}, {name} is missing or damaged."), name=name)
    return [folder / name for name in checksums]


def publish(files: list[Path], run: Path) -> str:
    """Copy the files, if any, and give the address of Pyodide's folder, counted from `run`."""
    if not files:
        return PUBLIC
    (run / "pyodide" / VERSION).mkdir(parents=True, exist_ok=True)
    for file in files:
        shutil.copyfile(file, run / "pyodide" / VERSION / file.name)
    return f"pyodide/{VERSION}/"
