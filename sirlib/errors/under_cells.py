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
        for event, callback in (("pre_run_cell", _before_cell), ("post_run_cell", _after_cell)):
            # By its name, since a handout may have loaded another copy of this module.
            for earlier in list(shell.events.callbacks[event]):
                if getattr(earlier, "__module__", "") == __name__:
                    shell.events.unregister(event, earlier)
            shell.events.register(event, callback)


def _before_cell(info: Any) -> None:
    cells.RUN.append(cells.Cell(info.raw_cell.lstrip("\n")))  # as IPython numbers the lines


def _after_cell(result: Any) -> None:
    from IPython.core.getipython import get_ipython
    from IPython.display import display

    error = result and (result.error_before_exec or result.error_in_exec)
    if not error or not cells.RUN or (shell := get_ipython()) is None:
        return
    cell, notebook = cells.RUN[-1], shell.user_ns
    advice = in_words(advice_for(Failure(error, notebook, cell.source)))
    steps = traceback.walk_tb(error.__traceback__)
    cell.failed_line = next((line for frame, line in steps if frame.f_globals is notebook), 1)
    if advice:
        display(MessageBox("", advice))
