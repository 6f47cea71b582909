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
    """The clock is read at each line of the notebook's own code, and at each call of any other.

    It stands still during an import, for which a browser may have to download a package.
    """
    end, own = monotonic() + seconds, notebook.get("__name__")
    paused_at: float | None = None

    def until_imported(_frame: FrameType, event: str, _argument: Any) -> Any:
        nonlocal end, paused_at
        if event == "return" and paused_at is not None:
            end, paused_at = end + monotonic() - paused_at, None
        return until_imported

    def watch(frame: FrameType, _event: str, _argument: Any) -> Any:
        nonlocal paused_at
        if paused_at is not None:
            return None
        if monotonic() > end:
            raise TooLong
        if frame.f_code.co_name == "_find_and_load":
            paused_at = monotonic()
            return until_imported
        return watch if frame.f_globals.get("__name__") == own else None

    before = sys.gettrace()
    sys.settrace(watch)
    try:
        yield
    finally:
        sys.settrace(before)
