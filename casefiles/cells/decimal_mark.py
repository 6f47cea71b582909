"""Whether 1.234 is a little over one, or over a thousand.

A `doubtful` number, such as that one, can be read in both ways. The `whole` numbers are those
above 0 that are written with digits alone.
"""

from collections.abc import Iterable

import pandas as pd

from casefiles.cells.number_spellings import PATTERNS, is_number, number
from casefiles.quoting import literal
from casefiles.suggested_calls import Ambiguity
from sirlib.language import _


def decimal_mark(cells: pd.Series, others: Iterable[str], separator: str) -> str:
    """Find the decimal mark of `cells`, turning to the table's other numbers if need be."""
    texts = [text for text in cells.unique() if is_number(text)]
    shown, doubtful = marks_shown(texts), list(filter(reads_two_ways, texts))
    whole = [int(text) for text in texts if text.isdecimal() and int(text) > 0]
    if not doubtful:
        return max(".,", key=shown.count)
    written, other = (",", ".") if "," in doubtful[0] else (".", ",")
    slip = shown == [written] and may_be_slip(doubtful, whole)
    if shown and not slip:
        return max(".,", key=shown.count)
    if last_zero_shows_thousands(doubtful, whole):
        return other
    if not slip and (mark := mark_of_other_columns(others)):
        return mark
    if separator_suggests_point(written, separator, whole):
        return "."
    raise ask_for_mark(doubtful[0], written, other)


def marks_shown(texts: Iterable[str]) -> list[str]:
    """List the decimal mark of every cell that can be read in only one way."""
    fits = ([m for m in ".," if PATTERNS[m].fullmatch(t)] for t in texts if not t.isdigit())
    return [marks[0] for marks in fits if len(marks) == 1]


def reads_two_ways(text: str) -> bool:
    """Say whether a number's value depends on the decimal mark."""
    return not text.isdigit() and abs(number(text, ".") - number(text, ",")) > 0


def may_be_slip(doubtful: list[str], whole: list[int]) -> bool:
    """One 1,23 among 950, 1,234 and 2,345 is more likely a slip than a decimal comma."""
    return len(doubtful) > 1 and max(whole, default=0) >= 100


def last_zero_shows_thousands(doubtful: list[str], whole: list[int]) -> bool:
    """Whoever writes 304 without decimals would not write 9.220 for 9.22."""
    return bool(whole) and max(whole) < 1000 and any(text.endswith("0") for text in doubtful)


def mark_of_other_columns(others: Iterable[str]) -> str | None:
    """Give the decimal mark of the table's other numbers, if they agree on one."""
    marks = set(marks_shown(filter(is_number, others)))
    return marks.pop() if len(marks) == 1 else None


def separator_suggests_point(written: str, separator: str, whole: list[int]) -> bool:
    """Say whether the file's separator makes the point the likely decimal mark.

    1,234 is over a thousand between commas, and also beside whole numbers, except between
    semicolons. 1.234 is a little over one between commas, unless it stands beside whole numbers.
    """
    if written == ",":
        return separator == "," or (bool(whole) and separator != ";")
    return separator == "," and not whole


def ask_for_mark(example: str, written: str, other: str) -> Ambiguity:
    text = _(
        'The number {text} could mean {a:g} (decimal="{mark_a}") or {b:g} (decimal="{mark_b}").'
    )
    a, b = number(example, other), number(example, written)
    return Ambiguity(
        text.format(text=literal(example), a=a, mark_a=other, b=b, mark_b=written),
        {"decimal": other},
        {"decimal": written},
    )
