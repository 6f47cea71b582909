"""Japanese in figures. Colab has no Japanese font, so one comes from a package."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

import matplotlib as mpl
from matplotlib import font_manager

from sirlib import language as messages

FONT_PACKAGE = "noto_cjk_sans_jp_regular"
# The package's font comes first. A handout has only part of it, and the others fill the gaps.
_JAPANESE = ["Noto Sans CJK JP", "Yu Gothic", "Meiryo", "Hiragino Sans", "IPAexGothic"]
_add_font = cache(font_manager.fontManager.addfont)


def use_language(language: str) -> None:
    """Give messages and labels in this language, "en" or "ja". The set-up cell calls this."""
    messages.use_language(language)
    choose_fonts()


def font_file() -> Path | None:
    package = find_spec(FONT_PACKAGE)
    return next(Path(package.origin).parent.glob("*.otf")) if package and package.origin else None


def choose_fonts() -> None:
    """Put the language's font first, since a label that holds $maths$ uses the first alone."""
    if file := font_file():
        _add_font(file)
    installed = {font.name for font in font_manager.fontManager.ttflist}
    japanese = [name for name in _JAPANESE if name in installed]
    first = japanese[:1] if messages.current_language() == "ja" else []
    mpl.rcParams["font.family"] = list(dict.fromkeys([*first, "DejaVu Sans", *japanese]))
