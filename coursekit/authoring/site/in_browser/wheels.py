"""Wheels of what Pyodide lacks, made from what is installed here, so that no network is needed."""

import io
import zipfile
from importlib import metadata
from pathlib import Path
from typing import Any

from coursekit.authoring.handout_contents import small_font, student_side
from coursekit.cli import checksum
from sirlib.language import LANGUAGES
from sirlib.plots.fonts import FONT_PACKAGE

_LOCALES = ("root", *LANGUAGES)  # of Babel's thousand, which come to 30 MB


def write(run: Path) -> dict[str, Any]:
    """Gives the wheels' addresses, counted from `run`."""
    ours = {name: path.read_bytes() for name, path in student_side()}
    for path in sorted(Path(__file__).with_name("kernel").glob("*.py")):
        ours[f"in_browser_kernel/{path.name}"] = path.read_bytes()
    font = {name.removeprefix("spare/"): data for name, data in small_font().items()}

    def installed(name: str) -> str:
        return _wheel(run, name, _files_of(name))

    return {
        "wheels": [_wheel(run, "sirlib", ours), installed("comm"), installed("ipywidgets")],
        "onFirstImport": {name: installed(name) for name in ("babel", "et_xmlfile", "openpyxl")},
        "font": _wheel(run, FONT_PACKAGE, font),
    }


def _files_of(name: str) -> dict[str, bytes]:
    found = {}
    for file in metadata.files(name) or ():
        unused = "locale-data" in file.parts and file.stem not in _LOCALES
        if file.name.upper().startswith(("LICENSE", "LICENCE")):
            found[f"{name}/{file.name}"] = file.read_binary()
        elif file.parts[0] == name and not ({"__pycache__", "tests"} & {*file.parts} or unused):
            found[file.as_posix()] = file.read_binary()
    return found


def _wheel(run: Path, name: str, files: dict[str, bytes]) -> str:
    """Its address changes with its contents, so a browser never uses an old copy."""
    version = metadata.version(name)
    about = {
        "METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "RECORD": "",
    }
    files = files | {f"{name}-{version}.dist-info/{k}": text.encode() for k, text in about.items()}
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as writer:
        for path, data in sorted(files.items()):
            writer.writestr(zipfile.ZipInfo(path), data, zipfile.ZIP_DEFLATED)
    address = f"wheels/{checksum(packed.getvalue())[:8]}/{name}-{version}-py3-none-any.whl"
    (run / address).parent.mkdir(parents=True, exist_ok=True)
    (run / address).write_bytes(packed.getvalue())
    return address
