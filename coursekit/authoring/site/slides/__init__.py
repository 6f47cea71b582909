"""A reveal.js deck for each lesson. `outline` chooses what is shown, and deck.js fits it."""

import posixpath
import shutil
from collections.abc import Callable, Iterable
from importlib import metadata
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup

from coursekit.authoring.site.contents import LESSONS, MATHJAX, Item
from coursekit.authoring.site.slides.outline import outline
from coursekit.authoring.site.slides.prose import MARKDOWN
from sirlib.language import _, speaking

_HERE = Path(__file__).parent
_REVEAL = ("LICENSE", "dist/reveal.css", "dist/reveal.js", "plugin/notes/notes.js")


def write(items: Iterable[Item], site: Path, live: Callable[[Item, str], str]) -> None:
    """`live(item, cell_id)` is the address, from the site's root, that runs a slider's cell."""
    published = {item.source.resolve(): item for item in items}
    _copy_assets(site / "slides")
    for item in published.values():
        if item.folder == LESSONS:
            (site / item.slides).parent.mkdir(parents=True, exist_ok=True)
            with speaking(item.language):
                (site / item.slides).write_text(_deck(item, published, live), encoding="utf-8")


def _copy_assets(folder: Path) -> None:
    package = metadata.distribution("sphinx-revealjs")
    reveal = Path(str(package.locate_file("sphinx_revealjs/_static/revealjs")))
    (folder / "reveal").mkdir(parents=True, exist_ok=True)
    for name in _REVEAL:
        shutil.copy(reveal / name, folder / "reveal")
    for name in ("deck.css", "deck.js"):
        shutil.copy(_HERE / name, folder)


def _deck(item: Item, published: dict[Path, Item], live: Callable[[Item, str], str]) -> str:
    root = posixpath.relpath(".", posixpath.dirname(item.slides)) + "/"

    def html(text: str, inline: bool = False) -> Markup:
        """A link to a notebook leads to its page. One to any other file becomes plain text."""
        tokens = MARKDOWN.parseInline(text) if inline else MARKDOWN.parse(text)
        for link in (t for token in tokens for t in token.children or () if t.type == "link_open"):
            address = urlsplit(str(link.attrs["href"]))
            if not address.scheme:
                target = published.get((item.source.parent / unquote(address.path)).resolve())
                link.attrs = {"href": root + quote(target.page)} if target else {}
        return Markup(MARKDOWN.renderer.render(tokens, MARKDOWN.options, {}))

    templates = Environment(loader=FileSystemLoader(_HERE), autoescape=True, trim_blocks=True)
    templates.filters["html"] = html
    return templates.get_template("deck.html").render(
        _=_, item=item, slides=outline(item.cells()), root=root, mathjax=MATHJAX, live=live
    )
