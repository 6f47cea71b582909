"""The course's own Markdown as HTML that needs no network. Never give it a student's text."""

import base64
import io
import re
import threading
import warnings
from functools import cache
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markupsafe import Markup

_MATHS = re.compile(r"\$\$(?P<display>[^$]+)\$\$|\$(?P<inline>[^$\s](?:[^$`]*[^$`\s])?)\$(?!\d)")
_MATPLOTLIB = threading.Lock()  # it is not thread-safe, and the marking page has threads
_POINTS = 13  # the size at which a formula's letters match the page's text
_FOR_MATHTEXT = {r"\\(le|ge|ne)\b": r"\\\1q", r"\\tfrac": r"\\frac", r"\s+": " "}


@cache
def render(markdown: str) -> Markup:
    parser = MarkdownIt("js-default")
    parser.inline.ruler.before("escape", "maths", _read_maths)
    parser.add_render_rule("maths", _draw_maths)
    for link in ("link_open", "link_close"):  # they lead to notebooks, which are not beside a page
        parser.add_render_rule(link, lambda *_arguments: "")
    return Markup(parser.render(markdown))


def _read_maths(state: StateInline, silent: bool) -> bool:
    if not (found := _MATHS.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        token = state.push("maths", "", 0)
        token.content, token.info = found["display"] or found["inline"], found.lastgroup or ""
    state.pos = found.end()
    return True


def _draw_maths(_renderer: Any, tokens: list[Any], index: int, *_rest: Any) -> str:
    return str(_formula(tokens[index].content.strip(), tokens[index].info))


@cache
def _formula(tex: str, kind: str) -> Markup:
    """As a picture, or as it was typed if Matplotlib cannot set it."""
    from matplotlib import font_manager, mathtext, rc_context

    known, picture = tex, io.BytesIO()
    for pattern, replacement in _FOR_MATHTEXT.items():
        known = re.sub(pattern, replacement, known)
    font = font_manager.FontProperties(size=_POINTS, math_fontfamily="stix")
    try:
        with (
            _MATPLOTLIB,
            rc_context({"savefig.transparent": True}),
            warnings.catch_warnings(action="error", category=UserWarning),
        ):
            if re.search("[\u3000-\uffef]", known):  # the maths fonts have no Japanese
                raise ValueError(tex)
            depth = mathtext.math_to_image(f"${known}$", picture, font, format="svg")
    except (ValueError, UserWarning):
        return Markup("<code>{}</code>").format(tex)
    image = '<img class="maths {}" alt="{}" style="vertical-align: {}pt" src="{}">'
    address = f"data:image/svg+xml;base64,{base64.b64encode(picture.getvalue()).decode('ascii')}"
    return Markup(image).format(kind, tex, -depth, address)
