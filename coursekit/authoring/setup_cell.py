"""The cell that every notebook starts with, and the links that open a notebook in Colab.

The grader uses this too, so nbformat, which takes seconds to load, is imported where it is needed.
"""

import json
import re
from typing import Any
from urllib.parse import quote

from coursekit.cli import CommandError
from sirlib.language import LANGUAGES, _, current_language

# Any folder called sirlib imports, as an empty namespace, so the cell asks for a part of ours.
# To an ImportError, Colab adds advice to pip install a name that is not ours, so none is raised.
# With --no-deps, pip leaves Colab's own packages as they are.
_SOURCE = """\
try:
    import sirlib.models
except ImportError:
    import {modules}  # noqa: E401, I001

    try:
        from google.colab import files{unused}
    except ImportError:
        python = "py" if sys.platform == "win32" else "python3"
        advice = f{not_here}
        raise RuntimeError(advice) from None
{find_course}
    pip = [sys.executable, "-m", "pip", "install", "--no-deps"]
    if (done := subprocess.run([*pip, str(course)], capture_output=True, text=True)).returncode:
        raise RuntimeError({failed} + "\\n" + done.stderr) from None
    subprocess.run([*pip, "{font}"], capture_output=True)
    sys.modules.pop("sirlib", None)
    importlib.invalidate_caches()
    import sirlib.models
sirlib.use_language("{language}")
sirlib.explain_errors()"""

_FROM_ZIP = """\
    print({choose})
    folder = pathlib.Path(tempfile.mkdtemp())
    for upload in filter(zipfile.is_zipfile, map(io.BytesIO, files.upload().values())):
        zipfile.ZipFile(upload).extractall(folder)
    if not (found := sorted(folder.rglob("sirlib/models"), key=lambda path: len(path.parts))):
        raise RuntimeError({wrong}) from None
    course = found[0].parents[1]"""

FONT = "noto-cjk-sans-jp-regular==0.0.1"  # as in pyproject.toml; the one thing that Colab lacks

_ADDRESS = re.compile(r"(?:https?://[\w.-]+(?::\d+)?|file://)/[\w.~%:/+-]+(?:@[\w./-]+)?", re.A)
_GITHUB = re.compile(r"https://(?:www\.)?github\.com/([^/@]+/[^/@]+?)(?:\.git)?/?(?:@(.+))?")
_COLAB = "https://colab.research.google.com/github/"
_LINK = rf"\[[^]]*Colab[^]]*\]\({re.escape(_COLAB)}[^)\s]*\)"


def checked_address(address: object) -> str:
    """The `address` setting, if it is empty or something that git can clone without a password."""
    if not isinstance(address, str) or (address and not _ADDRESS.fullmatch(address)):
        raise CommandError(
            _(
                "address = {address!r} in pyproject.toml is not a public git address. Write it as "
                '"https://HOST/OWNER/NAME", with "@BRANCH" after it if need be, or leave it as "".'
            ).format(address=address)
        )
    if re.match(r"https://(www\.)?github\.com/", address) and not _GITHUB.fullmatch(address):
        raise CommandError(
            _(
                "address = {address!r} in pyproject.toml is a page on GitHub, not a repository. "
                "Keep only the owner and the name after github.com."
            ).format(address=address)
        )
    return address


def is_setup(cell: dict[str, Any]) -> bool:
    """By its code, which is the same in every language and survives the loss of metadata.

    Typed marks depend on a digest of the other cells, so what this says of a released sheet must
    never change.
    """
    opening = cell["cell_type"] == "code" and cell["source"].startswith(("# Set-up:", "# @title"))
    return opening and bool(re.search(r"import sirlib\.models|_unpack_sirlib", cell["source"]))


def language_of(notebook: Any) -> str:
    """The language that the set-up cell picks."""
    code = "".join(cell.source for cell in notebook.cells if is_setup(cell))
    return next((name for name in LANGUAGES if f'use_language("{name}")' in code), "en")


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def is_stamped(cell: dict[str, Any]) -> bool:
    """Whether the cell is one that build writes: the set-up cell, or the link to Colab."""
    return is_setup(cell) or bool(re.fullmatch(_LINK, cell["source"]))


def stamp_setup(notebook: Any, address: str, path: str) -> None:
    """Give the notebook at `path` (as in "notebooks/06_sir_model.ipynb") its set-up cell."""
    from nbformat.v4 import new_markdown_cell

    if checked_address(address):
        modules, find_course = (
            "importlib, subprocess, sys",
            f"    course = {quoted('git+' + address)}",
        )
    else:
        modules = "importlib, io, pathlib, subprocess, sys, tempfile, zipfile"
        find_course = _FROM_ZIP.format(
            choose=quoted(_("Choose the course's ZIP file.")),
            wrong=quoted(_("That is not the course's ZIP file. Run this cell again.")),
        )
    source = _SOURCE.format(
        modules=modules,
        unused="  # noqa: F401" if address else "",
        find_course=find_course,
        not_here=quoted(_("No sirlib here. In the course's folder run: {python} start.py")),
        failed=quoted(_("Could not install. Tell your teacher.")),
        font=FONT,
        language=current_language(),
    )
    replace_setup(notebook, source)
    if link := _colab_link(address, path):
        notebook.cells.insert(1, new_markdown_cell(link))


def replace_setup(notebook: Any, code: str) -> None:
    """Open the notebook with `code`, folded away, in place of any set-up cell and Colab link."""
    from nbformat.v4 import new_code_cell

    folded = {"cellView": "form", "jupyter": {"source_hidden": True}}
    # Colab takes a title from the first line, and JupyterLab shows that line of a folded cell.
    title = _("Set-up: run this cell first. You do not need to read it.")
    cell = new_code_cell(f"# @title {title}\n{code}", metadata=folded)
    if any(other.get("execution_count") for other in notebook.cells):
        cell.execution_count = 1
    rest = [other for other in notebook.cells if not is_stamped(other)]
    notebook.cells = [cell, *rest]


def stamp_readme(text: str, address: str) -> str:
    """The README, with a Colab link after each link to a lesson or sheet in a table."""

    def linked(found: re.Match[str]) -> str:
        link = _colab_link(address, found[2])
        return f"{found[1]} ({link})" if link else found[1]

    pattern = rf"(\]\(((?:notebooks|exercises)/[^)\s]+\.ipynb)\))(?: \({_LINK}\))?"
    return re.sub(r"(?m)^\|.*", lambda row: re.sub(pattern, linked, row[0]), text)


def _colab_link(address: str, path: str) -> str:
    """Colab opens notebooks from GitHub alone, so any other address gives no link."""
    if not (github := _GITHUB.fullmatch(address)):
        return ""
    words = _("Open in Colab")
    return f"[{words}]({_COLAB}{github[1]}/blob/{github[2] or 'HEAD'}/{quote(path)})"
