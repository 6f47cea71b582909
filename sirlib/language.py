"""The language of messages, from gettext catalogues such as `messages.ja.po`.

A message is a whole sentence, marked where it is written: `_("Line {n} is empty.").format(n=3)`.
`N_` marks a constant, which `_` translates when it is shown.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

LANGUAGES = ("en", "ja")

_folders = [Path(__file__).parent]
_chosen = "en"
_for_now = ContextVar("language", default="")  # each thread has its own


def use_language(language: str) -> None:
    """Give all messages in this language from now on: "en" or "ja"."""
    global _chosen
    if language not in LANGUAGES:
        raise ValueError(_('language must be "en" or "ja", not {value!r}.').format(value=language))
    _chosen = language
    _catalogues.cache_clear()  # a second handout brings further catalogues


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Give this thread's messages in another language for a while."""
    before = _for_now.set(language)
    try:
        yield
    finally:
        _for_now.reset(before)


def current_language() -> str:
    return _for_now.get() or _chosen


def add_catalogues(folder: Path) -> None:
    """Use the catalogues in and below a package's folder too."""
    _folders.append(folder)
    _catalogues.cache_clear()


def _(message: str) -> str:
    """Catalogues are read only until the message is found, so students never wait for the rest."""
    for path in _catalogues(current_language()):
        if message in _entries(path):
            return _entries(path)[message]
    return message


def N_(message: str) -> str:
    return message


def ngettext(one: str, several: str, n: float) -> str:
    """Japanese has no plural, so its catalogue holds one form, under the singular."""
    return several if n != 1 and _(one) == one else _(one)


def note(remark: str) -> None:
    """Tell the user something that is no error."""
    print(_("Note: {remark}").format(remark=remark))


@cache
def _catalogues(language: str) -> list[Path]:
    if language == "en":
        return []
    return [path for folder in _folders for path in sorted(folder.rglob(f"*.{language}.po"))]


@cache
def _entries(path: Path) -> dict[str, str]:
    from babel.messages.pofile import read_po

    found = {}
    with path.open("rb") as file:
        for entry in read_po(file):
            pair = (entry.id, entry.string)
            english, translated = (x if isinstance(x, str) or not x else x[0] for x in pair)
            if english and translated and not entry.fuzzy:
                found[str(english)] = str(translated)
    return found
