"""What Sphinx is given for one edition: the notebooks and guides, with links that fit the site."""

import posixpath
import re
import shutil
from collections.abc import Callable, Sequence
from html import escape
from itertools import pairwise
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook

from coursekit.authoring import handout, notebooks
from coursekit.authoring.execute import freeze_widgets
from coursekit.authoring.site.contents import LESSONS, SHEETS, Item, caption, edition, has_sliders
from sirlib.language import _

_LANGUAGE_NAMES = {"en": "English", "ja": "日本語"}  # each in itself, for those who need it
_FOR_THE_SITE = re.compile(r"<!-- site -->(.*?)<!-- /site -->", re.S)
_FOLD_OUT = re.compile(r"<details>\s*<summary>.*?</summary>")


class Sources:
    def __init__(
        self, course: Path, items: Sequence[Item], language: str, live: Callable[..., str]
    ) -> None:
        self.language, self.live = language, live
        self.items = [item for item in items if item.language == language]
        self.others = [item for item in items if item.language != language]
        readme = course / ("README.md" if language == "en" else f"README.{language}.md")
        self.guides = {
            readme: "index.md",
            course / "docs" / edition(language) / "students.md": "docs/students.md",
            course / "docs/glossary.md": "docs/glossary.md",
        }
        self.names = self.guides | {i.source: f"{i.folder}/{i.source.name}" for i in self.items}

    def write(self, folder: Path, built: Path) -> None:
        """The sources go in `folder`, and the notebooks to download go straight to `built`."""
        self.folder = folder
        for path, name in self.names.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            if path in self.guides:
                (folder / name).write_text(self._guide(path), encoding="utf-8")
        for item in self.items:
            name, copy = handout.made_from(item.source, font=False)
            text = notebooks.text_of(self._notebook(item, download=name))
            (built / item.folder).mkdir(parents=True, exist_ok=True)
            (built / item.folder / name).write_text(notebooks.text_of(copy), encoding="utf-8")
            (folder / self.names[item.source]).write_text(text, encoding="utf-8")

    def _guide(self, path: Path) -> str:
        text, name = path.read_text(encoding="utf-8-sig"), self.names[path]
        page = name.replace(".md", ".html")
        links = {edition(each.language) + page: each.language for each in self.others}
        if name != "index.md":
            return _under_title(self._relinked(text, path), self._buttons(name, {}, links))
        text = "\n".join([text.partition("\n")[0], *_FOR_THE_SITE.findall(text)])
        first = self.items[0]
        buttons = {self.live(first): _("Run the first lesson in your browser")}
        buttons[first.page] = _("Read it")
        text = _under_title(self._relinked(text, path), self._buttons(name, buttons, links))
        return text + _menu()

    def _notebook(self, item: Item, download: str) -> NotebookNode:
        notebook = new_notebook(cells=item.cells(), metadata=notebooks.KERNEL)
        name = self.names[item.source]
        freeze_widgets(notebook)
        for cell, after in pairwise(notebook.cells):
            if words := caption(after):
                cell.metadata["mystnb"] = {"image": {"alt": words.replace("$", "")}}
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = self._relinked(cell.source, item.source)
            for data in (output.get("data", {}) for output in cell.get("outputs", ())):
                if "text/html" in data:  # a screen reader would announce an empty heading
                    data["text/html"] = data["text/html"].replace("<th></th>", "<td></td>")
        for cell, after in pairwise(notebook.cells):
            if has_sliders(cell):
                button = {self.live(item, cell.id): _("Move the sliders in your browser")}
                after.source = f"{self._buttons(name, button, {})}\n\n{after.source}"
        _fold_the_answers_code(notebook.cells)
        buttons = {self.live(item): _("Run in your browser")}
        buttons[f"{posixpath.dirname(item.page)}/{quote(download)}"] = _("Download the notebook")
        if item.folder == LESSONS:
            buttons[item.slides] = _("Slides")
        twins = (
            o for o in self.others if (o.folder, o.source.name) == (item.folder, item.source.name)
        )
        links = {twin.page: twin.language for twin in twins}
        first = notebook.cells[0]
        first.source = _under_title(first.source, self._buttons(name, buttons, links))
        return notebook

    def _buttons(self, name: str, buttons: dict[str, str], languages: dict[str, str]) -> str:
        """For the page made from `name`. Both dictionaries are keyed by addresses in the site."""
        up = "../" * (edition(self.language) + name).count("/")
        links = []
        for to, words in buttons.items():
            download = " download" if urlsplit(to).path.endswith(".ipynb") else ""
            links.append(f'<a href="{escape(up + to)}"{download}>{words}</a>')
        for to, language in languages.items():
            tags = f'lang="{language}" hreflang="{language}"'
            links.append(f'<a href="{escape(up + to)}" {tags}>{_LANGUAGE_NAMES[language]}</a>')
        return f'<p class="buttons" data-pagefind-ignore>{" ".join(links)}</p>'

    def _relinked(self, text: str, path: Path) -> str:
        """A link to what the site lacks keeps only its words. A picture is taken along."""
        here = posixpath.dirname(self.names[path])

        def relinked(link: re.Match[str]) -> str:
            if not link["target"]:
                return link[0]
            file, mark, anchor = link["target"].partition("#")
            target = (path.parent / unquote(file)).resolve()
            if link["image"]:
                shutil.copy(target, self.folder / here / target.name)
                return f"![{link['text']}]({quote(target.name)})"
            if target not in self.names:
                return link["text"]
            address = quote(posixpath.relpath(self.names[target], here or "."))
            return f"[{link['text']}]({address}{mark}{anchor})"

        return handout.LOCAL_LINK.sub(relinked, text)


def _under_title(text: str, html: str) -> str:
    title, _break, rest = text.partition("\n")
    return f"{title}\n\n{html}\n\n{rest}"


def _fold_the_answers_code(cells: list[NotebookNode]) -> None:
    """The code that works out the answers prints them, so the fold-out must open before it."""
    answers = [cell for cell in cells if "answers" in cell.metadata.get("tags", ())]
    for code, prose in pairwise(answers):
        if code.cell_type == "code" and (opening := _FOLD_OUT.search(prose.source)):
            prose.source = prose.source.replace(opening[0], "", 1)
            cells.insert(cells.index(code), new_markdown_cell(opening[0]))


def _menu() -> str:
    parts = {_("Lessons"): f"{LESSONS}/*", _("Exercise sheets"): f"{SHEETS}/*"}
    parts[_("Help")] = "docs/students\ndocs/glossary"
    return "".join(
        f"\n\n```{{toctree}}\n:hidden:\n:glob:\n:caption: {title}\n\n{pages}\n```"
        for title, pages in parts.items()
    )
