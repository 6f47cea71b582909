"""Markdown as HTML that needs no network. HTML in the text stays text, and maths is a picture."""

import base64
import io
import math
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
_TIMES = re.compile(r"(?<=[A-Za-z0-9)α-ω])\*\*?(?=[A-Za-z0-9(α-ω])")
# In an ordinary string, Python takes the start of \beta or \frac for a control character.
_EATEN_BY_PYTHON = str.maketrans({"\a": r"\a", "\b": r"\b", "\f": r"\f", "\t": r"\t", "\v": r"\v"})
MAX_FORMULAS, MAX_TEX = 40, 400  # in one text, and characters in one: setting more would be slow
_POINTS = 13  # the size at which a formula's letters match the page's text
_FOR_MATHTEXT = {r"\\(le|ge|ne)\b": r"\\\1q", r"\\tfrac": r"\\frac", r"\s+": " "}


@cache
def render(markdown: str) -> Markup:
    """The course's own text."""
    return Markup(_parser().render(markdown))


def render_line(markdown: str) -> Markup:
    return Markup(_parser().renderInline(markdown))


def render_students(text: str) -> Markup:
    """Much as the notebook shows it, but a link or picture stays as typed, and is not fetched."""
    text = _MATHS.sub(lambda maths: maths[0].translate(_EATEN_BY_PYTHON), text)
    return Markup(_students_parser().render(text, {"formulas": MAX_FORMULAS}))


@cache
def _parser() -> MarkdownIt:
    parser = _with_maths()
    for link in ("link_open", "link_close"):  # they lead to notebooks, which are not beside a page
        parser.add_render_rule(link, lambda *_arguments: "")
    return parser


@cache
def _students_parser() -> MarkdownIt:
    parser = _with_maths().disable(["link", "image", "autolink", "reference", "code"])
    parser.inline.ruler.before("emphasis", "times", _read_times)
    parser.options["breaks"] = True
    return parser


def _with_maths() -> MarkdownIt:
    parser = MarkdownIt("js-default")
    parser.inline.ruler.before("escape", "maths", _read_maths)
    parser.add_render_rule("maths", _draw_maths)
    return parser


def _read_times(state: StateInline, silent: bool) -> bool:
    """The stars in beta*S*I and 2**n are no italics."""
    if not (found := _TIMES.match(state.src, state.pos, state.posMax)):
        return False
    state.pending += "" if silent else found[0]
    state.pos = found.end()
    return True


def _read_maths(state: StateInline, silent: bool) -> bool:
    if not (found := _MATHS.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        token = state.push("maths", "", 0)
        token.content, token.info = found["display"] or found["inline"], found.lastgroup or ""
    state.pos = found.end()
    return True


def _draw_maths(_renderer: Any, tokens: list[Any], index: int, _options: Any, env: Any) -> str:
    tex, env["formulas"] = tokens[index].content.strip(), env.get("formulas", math.inf) - 1
    if env["formulas"] < 0 or len(tex) > MAX_TEX:
        return str(Markup("<code>{}</code>").format(tex))
    return str(_formula(tex, tokens[index].info))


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
    except Exception:  # a student's formula may break Matplotlib in any way
        return Markup("<code>{}</code>").format(tex)
    image = '<img class="maths {}" alt="{}" style="vertical-align: {}pt" src="{}">'
    address = f"data:image/svg+xml;base64,{base64.b64encode(picture.getvalue()).decode('ascii')}"
    return Markup(image).format(kind, tex, -depth, address)
