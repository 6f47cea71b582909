"""What happens around each cell that the browser's kernel runs."""

import re
import sys
from itertools import count
from typing import Any

from IPython.core.getipython import get_ipython

from sirlib.plots.fonts import choose_fonts, font_file

from . import first_use
from .browser import setting

_JAPANESE = re.compile("[\u3040-\u30ff\u4e00-\u9fff]")
_MOST_WRITES = 4000  # a print makes two or more. An endless stream of them would freeze the page


def start() -> None:
    shell: Any = get_ipython()
    sys.meta_path.append(first_use.Finder())
    shell.events.register("pre_run_cell", _fetch_font)
    shell.events.register("pre_run_cell", _limit_printing)
    shell._showtraceback = _show_error


def _fetch_font(cell: Any) -> None:
    """The set-up cell of a Japanese notebook is the first to hold Japanese."""
    if _JAPANESE.search(cell.raw_cell) and not font_file():
        first_use.install("Noto Sans CJK JP", setting("font"))
        choose_fonts()


def _limit_printing(_cell: Any) -> None:
    """JupyterLite gives the streams a new callback before each cell."""
    kernel, writes = sys.modules["pyodide_kernel"], count()
    publish = kernel.stdout_stream.publish_stream_callback

    def limited(stream: str, text: str) -> None:
        if (so_far := next(writes)) < _MOST_WRITES:
            publish(stream, text)
        elif so_far == _MOST_WRITES:
            publish("stderr", setting("flood"))

    for stream in (kernel.stdout_stream, kernel.stderr_stream):
        stream.publish_stream_callback = limited


def _show_error(kind: type, error: BaseException, lines: list[str]) -> None:
    """JupyterLite sends an error last. What should follow it is marked, for the page to move."""
    shell: Any = get_ipython()
    shell._last_traceback = {"ename": kind.__name__, "evalue": str(error), "traceback": lines}
    publish = shell.display_pub.display_data_callback
    shell.display_pub.display_data_callback = lambda data, metadata, transient: publish(
        data, (metadata or {}) | {"after_error": True}, transient
    )
