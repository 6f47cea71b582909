"""The notebooks, live in the visitor's browser: JupyterLite, in the site's folder run/."""

from collections.abc import Sequence
from pathlib import Path
from urllib.parse import urlencode

from coursekit.authoring.site.contents import Item
from coursekit.authoring.site.in_browser import jupyterlite, page, pyodide_files, wheels


def address(item: Item, cell_id: str = "") -> str:
    """Opens the notebook. Given a cell, it also runs the notebook that far and shows the cell."""
    query = {"path": jupyterlite.path_of(item)} | ({"cell": cell_id} if cell_id else {})
    return f"run/lab/index.html?{urlencode(query, safe='/')}"


def write(items: Sequence[Item], site: Path, pyodide: Path | None) -> None:
    """Fill site/run. Without a folder of Pyodide, browsers fetch it from its public address."""
    run = site / "run"
    copied = pyodide_files.needed(pyodide) if pyodide else []
    settings = {
        "published": jupyterlite.build(items, run),
        "pyodide": pyodide_files.publish(copied, run),
        "packages": pyodide_files.AT_START,
        **wheels.write(run),
    }
    page.write(run, settings)
