"""How the reader asks: an error that carries its possible answers, and ways to show them."""

import json
from collections.abc import Iterable
from typing import Any

from sirlib.language import _

Options = dict[str, Any]


class Ambiguity(ValueError):
    """The file can be read in several ways. Each answer holds arguments for `read_cases`."""

    def __init__(self, text: str, *answers: Options) -> None:
        super().__init__(text)
        self.answers = answers


def literal(value: Any) -> str:
    r"""Write a value so that it can be pasted into a cell.

    >>> print(literal({"folder": "C:\\new"}))
    {"folder": "C:\\new"}
    """
    if isinstance(value, dict):
        return "{" + ", ".join(f"{literal(k)}: {literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, bool):
        return str(value)
    return json.dumps(str(value), ensure_ascii=False)


def call(path: str, options: Options) -> str:
    """Write out a call.

    >>> print(call("flu.csv", {"column": "cases", "where": None}))
    read_cases("flu.csv", column="cases")
    """
    given = [f"{name}={literal(value)}" for name, value in options.items() if value is not None]
    return f"read_cases({', '.join([literal(path), *given])})"


def listing(values: Iterable[Any], most: int = 60) -> str:
    """List the first few values.

    >>> print(listing("abc", most=2))
    "a", "b" and 1 more
    """
    items = list(values)
    shown = ", ".join(literal(str(item)[:100]) for item in items[:most])
    if len(items) <= most:
        return shown
    return _("{items} and {n} more").format(items=shown, n=len(items) - most)
