"""Match a name that the user typed to a column, sheet or label in the file."""

import difflib
import re
from collections.abc import Iterable
from typing import Any

from casefiles.cells.tidy_cells import tidy
from casefiles.quoting import listing, literal
from casefiles.suggested_calls import Ambiguity
from sirlib.language import _
from sirlib.text import fold


def key(name: str) -> str:
    """Ignore letter case, spaces and underscores in a name."""
    return re.sub("[ _]", "", fold(name))


def matches(wanted: Any, names: Iterable[str]) -> list[str]:
    """Find a name exactly, or else whatever its letter case and spaces.

    >>> matches("new cases", ["date", "New_Cases"])
    ['New_Cases']
    """
    text, names = tidy(wanted), list(names)
    if text in names:
        return [text]
    if isinstance(wanted, int):  # 1 stands for the code 01 too
        return [name for name in names if re.fullmatch(rf"0*{wanted}(\.0+)?", name)]
    loose = key(text)
    return [name for name in names if key(name) == loose]


def nearest(wanted: Any, names: list[str]) -> str:
    """Give the name that a mistyped or shortened one probably stands for."""
    keys = {key(name)[:100]: name for name in names[:5000]}
    text = key(tidy(wanted))[:100]
    close = difflib.get_close_matches(text, keys, 1) or [k for k in keys if text in k]
    return keys[close[0]] if close else names[0]


def pick(option: str, wanted: Any, names: list[str], choices: list[str]) -> str:
    """Find the column or sheet named by an option, or else offer the `choices`."""
    if len(found := matches(wanted, names)) == 1:
        return found[0]
    raise Ambiguity(
        _("Nothing in the file matches {option}={value}. It has {choices}.").format(
            option=option, value=literal(wanted), choices=listing(choices)
        ),
        {option: nearest(wanted, choices)},
    )
