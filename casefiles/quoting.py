"""How names and values from the file are written in a message."""

import json
from collections.abc import Iterable
from typing import Any

from sirlib.language import _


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
