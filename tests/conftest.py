import signal
import sys

import matplotlib
import matplotlib.pyplot as plt
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from sirlib import use_language
from sirlib.errors import cells

matplotlib.use("agg")
# A run in the background ignores Ctrl-C, which some tests need.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


START = """
import math
import matplotlib.pyplot as plt, numpy as np, pandas as pd
import sirlib
from sirlib import *
sirlib.explain_errors()
"""


@pytest.fixture
def run(monkeypatch):
    """Runs cells in a fresh IPython shell, and returns what the course says under the last."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # IPython replaces it
    monkeypatch.setattr(plt, "xlabel", plt.xlabel)  # a student may too
    monkeypatch.setattr(cells, "RUN", [])
    monkeypatch.setattr(InteractiveShell, "_instance", None)
    monkeypatch.setattr(InteractiveShell, "enable_gui", lambda *_, **__: None)
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))

    def run_cells(*sources):
        for source in sources:
            with capture_output() as shown:
                shell.run_cell(source, store_history=True)
        return "\n".join(output.data["text/plain"] for output in shown.outputs)

    run_cells.names = shell.user_ns
    run_cells(START)
    try:
        yield run_cells
    finally:
        shell.cleanup()
        InteractiveShell.clear_instance()
        use_language("en")
        plt.close("all")
