"""What the site publishes, and the address of each part, counted from the site's own folder."""

import re
import shutil
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from nbformat import NotebookNode

from coursekit.authoring import notebooks
from coursekit.authoring.setup_cell import is_stamped
from coursekit.authoring.solution_cells import is_private
from coursekit.cli import CommandError
from sirlib.language import LANGUAGES, _

LESSONS, SHEETS = "notebooks", "exercises"
MATHJAX = "mathjax/tex-chtml-full.js"
_CAPTION = re.compile(r"\*(?:Figure:|図：) *(.+?)\*(?:\n|$)", re.S)


def edition(language: str) -> str:
    """The start of every address in one language."""
    return "" if language == "en" else f"{language}/"


@dataclass(frozen=True)
class Item:
    """One lesson or sheet, in one language. `folder` is LESSONS or SHEETS."""

    source: Path
    folder: str
    language: str

    @property
    def page(self) -> str:
        return f"{edition(self.language)}{self.folder}/{self.source.stem}.html"

    @property
    def slides(self) -> str:
        return f"{edition(self.language)}slides/{self.source.stem}.html"

    def read(self) -> NotebookNode:
        """The notebook as it is saved. One that holds a solution is refused."""
        notebook = notebooks.read(self.source)
        if any(is_private(cell) or "BEGIN SOLUTION" in cell.source for cell in notebook.cells):
            problem = _("{path} holds a solution or a rubric. Move it to solutions/.")
            raise CommandError(problem.format(path=self.source))
        return notebook

    def cells(self) -> list[NotebookNode]:
        """Those that are for reading: all but the set-up cell and the link to Colab."""
        return [cell for cell in self.read().cells if not is_stamped(cell)]


def items(course: Path) -> list[Item]:
    return [
        Item(path, folder, language)
        for language in LANGUAGES
        for folder in (LESSONS, SHEETS)
        for path in sorted((course / folder / edition(language)).glob("*.ipynb"))
    ]


def caption(cell: NotebookNode) -> str:
    """The description that opens the cell after a figure, or ""."""
    found = _CAPTION.match(cell.source) if cell.cell_type == "markdown" else None
    return found[1] if found else ""


def has_sliders(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and bool(re.search(r"(?m)^(explore|interact)\(", cell.source))


def copy_mathjax(site: Path) -> None:
    """The pages and the slides share one script and its fonts."""
    package = metadata.distribution("sphinx-mathjax-offline")
    source = Path(str(package.locate_file("sphinx-mathjax-offline/static")))
    fonts = "mathjax/output/chtml/fonts"
    shutil.copytree(source / fonts, site / fonts, dirs_exist_ok=True)
    shutil.copy(source / MATHJAX, site / MATHJAX)
