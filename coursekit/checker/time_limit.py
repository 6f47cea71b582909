"""Stop a student's code that runs too long. It needs no thread, which a browser's Python lacks."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from time import monotonic
from types import FrameType
from typing import Any


class TooLong(BaseException):
    """Like KeyboardInterrupt, it passes through `except Exception`."""


@contextmanager
def time_limit(seconds: float, notebook: Mapping[str, Any]) -> Iterator[None]:
    """The clock is read at each line of the notebook's own code, and at each call of any other."""
    end, own = monotonic() + seconds, notebook.get("__name__")

    def watch(frame: FrameType, _event: str, _argument: Any) -> Any:
        if monotonic() > end:
            raise TooLong
        return watch if frame.f_globals.get("__name__") == own else None

    before = sys.gettrace()
    sys.settrace(watch)
    try:
        yield
    finally:
        sys.settrace(before)
