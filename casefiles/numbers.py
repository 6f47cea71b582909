"""Numbers as they are written around the world: 1,234.5 or 1.234,5 or 1 234,5."""

import math
import re
from collections.abc import Iterable

import pandas as pd

from casefiles.messages import Ambiguity, literal
from sirlib.language import _

# A unit or a footnote mark may follow the digits.
TAIL = r" ?(?:[%人件例名]|[*†‡※]+|\[\w\]|\([a-z]\))?"
PATTERNS = {
    mark: re.compile(
        rf"([-+▲△]?)(\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}"
        rf"\d{{3}}|(?=[{mark}]\d))(?:[{mark}](\d+))?([eE][-+]?\d\d?)?{TAIL}"
    )
    for mark, group in (".,", ",.")
}
MISSING = re.compile(
    r"[-‐–—―ー.…・:*?x/ ]*|n[./]?[ad]\.?|nan|null|none|#.*[!?]|#n/a|[<≤] ?\d+", re.I
)


def number(text: str, mark: str) -> float:
    """Read one cell, given the decimal mark. Whatever is not a number gives NaN.

    >>> number("9.220", ","), number("9.220", "."), number("-", ".")
    (9220.0, 9.22, nan)
    """
    match = PATTERNS[mark].fullmatch(text) if len(text) < 50 else None
    if not match:
        return math.nan
    sign, whole, fraction, power = match.groups("")
    value = float(f"{''.join(filter(str.isdigit, whole))}.{fraction or 0}{power}")
    return -value if sign in ("-", "▲", "△") else value


def is_number(text: str) -> bool:
    """Say whether the cell is a number with either decimal mark."""
    return len(text) < 50 and any(pattern.fullmatch(text) for pattern in PATTERNS.values())


def marks_shown(texts: Iterable[str]) -> list[str]:
    """List the decimal mark of every cell that can be read in only one way."""
    fits = ([m for m in ".," if PATTERNS[m].fullmatch(t)] for t in texts if not t.isdigit())
    return [marks[0] for marks in fits if len(marks) == 1]


def decimal_mark(cells: pd.Series, others: Iterable[str], separator: str) -> str:
    """Find the decimal mark of `cells`, turning to the table's other numbers if need be."""
    texts = [text for text in cells.unique() if is_number(text)]
    shown = marks_shown(texts)
    doubtful = [t for t in texts if not t.isdigit() and abs(number(t, ".") - number(t, ",")) > 0]
    whole = [int(text) for text in texts if text.isdecimal() and int(text) > 0]
    if not doubtful:
        return max(".,", key=shown.count)
    written, other = (",", ".") if "," in doubtful[0] else (".", ",")
    # One 1,23 among 950, 1,234 and 2,345 is more likely a slip than a decimal comma.
    slip = shown == [written] and len(doubtful) > 1 and max(whole, default=0) >= 100
    if shown and not slip:
        return max(".,", key=shown.count)
    # Whoever writes 304 without decimals would not write 9.220 for 9.22.
    if whole and max(whole) < 1000 and any(text.endswith("0") for text in doubtful):
        return other
    if not slip and len(elsewhere := set(marks_shown(filter(is_number, others)))) == 1:
        return elsewhere.pop()
    if written == "," and (separator == "," or (whole and separator != ";")):
        return "."
    if written == "." and separator == "," and not whole:
        return "."
    example = doubtful[0]
    text = _(
        'The number {text} could mean {a:g} (decimal="{mark_a}") or {b:g} (decimal="{mark_b}").'
    )
    a, b = number(example, other), number(example, written)
    raise Ambiguity(
        text.format(text=literal(example), a=a, mark_a=other, b=b, mark_b=written),
        {"decimal": other},
        {"decimal": written},
    )
