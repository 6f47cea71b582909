"""Put a line of advice under each cell that fails."""

import traceback
from typing import Any

from sirlib.errors import cells
from sirlib.errors.advice import advice_for, in_words
from sirlib.errors.failure import Failure
from sirlib.message_box import MessageBox


def explain_errors() -> None:
    """From now on, explain a common error in a line under Python's own message.

    The set-up cell calls this. Outside a notebook it does nothing.
    """
    from IPython.core.getipython import get_ipython

    if shell := get_ipython():
        # By its name, since a handout may have loaded another copy of this module.
        for earlier in list(shell.events.callbacks["post_run_cell"]):
            if getattr(earlier, "__module__", "") == __name__:
                shell.events.unregister("post_run_cell", earlier)
        shell.events.register("post_run_cell", _after_cell)


def _after_cell(result: Any) -> None:
    from IPython.core.getipython import get_ipython
    from IPython.display import display

    if result is None or (shell := get_ipython()) is None:
        return
    error, notebook = result.error_before_exec or result.error_in_exec, shell.user_ns
    if error is None:
        cells.remember(result.info.raw_cell, 0)
        return
    advice = in_words(advice_for(Failure(error, notebook)))
    steps = traceback.walk_tb(error.__traceback__)
    line = next((line for frame, line in steps if frame.f_globals is notebook), 1)
    cells.remember(result.info.raw_cell, line)
    if advice:
        display(MessageBox("", advice))
