"""The course's own notebooks, from a file and back to text."""

import json
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from coursekit.authoring.setup_cell import is_setup
from coursekit.cli import CommandError, checksum
from sirlib.language import _

KERNEL = {"kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"}}


def read(path: Path) -> NotebookNode:
    try:
        content = json.loads(path.read_text(encoding="utf-8-sig"))
        notebook = nbformat.v4.to_notebook(content)
        if not all(isinstance(cell.source, str) and cell.cell_type for cell in notebook.cells):
            raise ValueError("source")
    except (ValueError, AttributeError, TypeError) as error:
        raise CommandError(
            _(
                "{path} is not a notebook, or is damaged ({error}). Save it again from JupyterLab."
            ).format(path=path, error=error)
        ) from error
    return notebook


def text_of(notebook: NotebookNode) -> str:
    return nbformat.writes(notebook) + "\n"


def name_cells(notebook: NotebookNode) -> None:
    """Drop what an editor leaves behind, and derive ids from the text, so that they are stable.

    A translated cell keeps the id of its English source.
    """
    taken: set[str] = set()
    for cell in notebook.cells:
        kept = ("cellView", "jupyter") if is_setup(cell) else ("tags", "nbgrader", "translates")
        cell.metadata = {k: v for k, v in cell.metadata.items() if k in kept and v}
        if "translates" not in cell.metadata:
            cell.id = "set-up" if is_setup(cell) else short_digest(cell.source)
        while cell.id in taken:
            cell.id = short_digest(cell.id)
        taken.add(cell.id)


def contents(notebook: NotebookNode) -> str:
    """A digest of the cells' text."""
    return short_digest("\0".join(cell.source for cell in notebook.cells))


def short_digest(text: str) -> str:
    """Stored sheets and handouts hold these, which show whether they have been typed in."""
    return checksum(text)[:8]
