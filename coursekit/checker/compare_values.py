"""Comparing and describing plain values."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from coursekit.checker.observe import BLANK, NOT_PLAIN, TOO_LARGE
from sirlib.language import LANGUAGES, _, ngettext, speaking
from sirlib.text import fold

MAX_SHOWN = 300  # characters of a value in a message
_GREEK = str.maketrans({"β": "beta", "γ": "gamma"})

Close = Callable[[float, float], bool]


def within(tolerance: float, relative: float = 0) -> Close:
    """A test that a number is close to the one wanted, give or take the rounding of floats."""
    return lambda value, wanted: (
        value == wanted
        or abs(value - wanted) <= tolerance + (relative + 1e-9) * abs(wanted) + 1e-14
    )


def same(value: Any, wanted: Any, close: Close) -> bool:
    """Alike in form, with words equal and numbers close. NaN equals nothing.

    >>> same([1.004, " Ｂｅｔａ"], [1.0, "β"], within(0.005)), same([1.0], 1.0, within(0))
    (True, False)
    """
    if isinstance(wanted, dict):
        return (
            isinstance(value, dict)
            and len(value) == len(wanted)
            and all(same(entry(value, key), wanted[key], close) for key in wanted)
        )
    if isinstance(wanted, list):
        return (
            isinstance(value, list)
            and len(value) == len(wanted)
            and all(same(v, w, close) for v, w in zip(value, wanted, strict=True))
        )
    if isinstance(wanted, str):
        return isinstance(value, str) and _word(value) in _spellings(wanted)
    if isinstance(wanted, float):
        return isinstance(value, float) and close(value, wanted)
    return value is wanted


def entry(table: dict[str, Any], key: str) -> Any:
    """What a student's dictionary holds under a key, in any language, or else None."""
    by_word = {_word(own): held for own, held in table.items()}
    return next((by_word[word] for word in _spellings(key) if word in by_word), None)


def _spellings(word: str) -> Iterator[str]:
    """A word in each language. English comes first, so that a catalogue is seldom read."""
    for language in LANGUAGES:
        with speaking(language):
            translated = _(word)
        yield _word(translated)


def _word(text: str) -> str:
    return fold(text).translate(_GREEK)


def unwrapped(value: Any, wanted: Any) -> Any:
    """Without the spare brackets that a table with one column or one row puts round its values.

    >>> unwrapped([[1.0], [2.0]], [0.0, 0.0]), unwrapped([[1.0, 2.0]], [0.0, 0.0])
    ([1.0, 2.0], [1.0, 2.0])
    """
    if isinstance(value, list) and isinstance(wanted, list) and len(value) == len(wanted):
        return [unwrapped(v, w) for v, w in zip(value, wanted, strict=True)]
    if isinstance(value, list) and len(value) == 1:
        inner = unwrapped(value[0], wanted)
        return inner if form(inner) == form(wanted) else value
    return value


def numbers_in(value: Any) -> list[float]:
    if isinstance(value, list):
        return [number for item in value for number in numbers_in(item)]
    return [value] if isinstance(value, float) else []


def form(value: Any) -> Any:
    """The shape of a value. Two that differ only in their numbers and words have the same."""
    if isinstance(value, list):
        return [form(item) for item in value]
    if isinstance(value, float):
        return float, math.isfinite(value)
    return value if type_name(value) else type(value)


def type_name(value: Any) -> str:
    """The type of something that `observe` could not hand over, or "" for a plain value."""
    return str(value.get(NOT_PLAIN, "")) if isinstance(value, dict) else ""


def describe(value: Any) -> str:
    """The form of a value, in words.

    >>> describe([1.0, 2.0]), describe(float("nan"))
    ('a list of 2 numbers', 'not an ordinary number (nan)')
    """
    if isinstance(value, bool):
        return _("True or False")
    if isinstance(value, float):
        odd = _("not an ordinary number ({value})").format(value=value)
        return _("one number") if math.isfinite(value) else odd
    if isinstance(value, str):
        return _("text in quotation marks")
    if isinstance(value, list):
        return _describe_list(value)
    if value is None:
        return _("nothing (None)")
    if value == BLANK:
        return "..."
    if value == TOO_LARGE:
        return _("something far too large")
    if type_name(value) in ("function", "method"):
        return _("a function")
    if type_name(value):
        return _("an object of the type {name}").format(name=type_name(value)[:MAX_SHOWN])
    return _("a dictionary")


def _describe_list(items: list[Any]) -> str:
    odd, count = [item for item in items if form(item) != form(0.0)], len(items)
    if not items:
        return _("an empty list")
    if odd:
        return _("a list of length {count}, in which an item is {item}").format(
            count=count, item=describe(odd[0])
        )
    return ngettext("a list of {count} number", "a list of {count} numbers", count).format(
        count=count
    )


def show(value: Any) -> str:
    """A value, cut short enough for a message.

    >>> show([0.1 + 0.2, 2.0, "S"]), show([float(n) for n in range(20)])
    ("[0.3, 2, 'S']", '[0, 1, 2, 3, 4, ..., 19]')
    """
    if isinstance(value, float):
        return f"{value:.10g}" if value.is_integer() else f"{value:.6g}"
    if isinstance(value, list):
        items = [*map(show, value[:5]), "...", show(value[-1])] if value[8:] else map(show, value)
        return f"[{', '.join(items)}]"[:MAX_SHOWN]
    if type_name(value):
        return describe(value)
    if isinstance(value, dict):
        pairs = (f"{key!r}: {show(held)}" for key, held in value.items())
        return f"{{{', '.join(pairs)}}}"[:MAX_SHOWN]
    return repr(value)[:MAX_SHOWN]
