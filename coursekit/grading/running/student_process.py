"""The program that a student's code runs in. It reads a step from a line of JSON, and replies.

It is started by its path, so that it does not wait for the rest of the grader to be imported.
"""

import base64
import copy
import errno
import gc
import importlib
import io
import json
import linecache
import os
import random
import re
import signal
import socket
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from types import ModuleType
from typing import IO, Any

# Each is far beyond what a sheet needs, and too little to trouble the instructor's computer.
MAX_REPLY, MAX_FILE_BYTES, MAX_CAPTURED, MAX_FIGURES = 20_000_000, 100_000_000, 1_000_000, 6
MAX_KEPT = 20_000  # characters of what one statement prints
# A student's session may have had these, though the cell that imported them is gone or broken.
_USUAL = """
import math, matplotlib.pyplot as plt, numpy as np, pandas as pd, sirlib
from sirlib import *
from coursekit import *
"""
_LIBRARIES = ("numpy", "pandas", "matplotlib", "scipy")  # whose versions differ from Colab's
_NOT_TEXT = ("matplotlib", "ipywidgets", "sirlib.sliders", "unittest")
_SET_DUMPABLE, _SET_CHILD_SUBREAPER = 4, 36  # from linux/prctl.h


class _Sink(io.TextIOBase):
    """Counts what is printed, and keeps its start."""

    size, start = 0, ""

    def write(self, text: str) -> int:
        self.size += len(text)
        self.start += text[: MAX_KEPT - len(self.start)]
        return len(text)


def _ignore(*_: Any, **__: Any) -> None:
    pass


def _no_keyboard(*_values: Any, **_options: Any) -> str:
    raise EOFError("input()")


def is_shortage(error: BaseException) -> bool:
    short_of = (errno.EMFILE, errno.ENFILE, errno.ENOSPC, errno.ENOMEM)
    return isinstance(error, OSError) and error.errno in short_of


def _is_foreign(error: BaseException) -> bool:
    """Whether the same code might work with another computer's files, packages or versions."""
    if isinstance(error, ImportError | OSError) or "MagicMock" in str(error):  # Colab's stand-in
        return True
    if isinstance(error, AttributeError) and error.obj is not None:
        owner = error.obj
        module = owner.__name__ if isinstance(owner, ModuleType) else type(owner).__module__
        return isinstance(owner, ModuleType) or module.startswith(_LIBRARIES)
    if isinstance(error, KeyError) and all(isinstance(key, str) for key in error.args):
        return False  # a column that is missing here is missing there
    *_outer, (frame, _line) = traceback.walk_tb(error.__traceback__)
    if str(frame.f_globals.get("__name__")).startswith(_LIBRARIES):
        return True
    # Compiled functions leave no frame: float(a_column), or a keyword that has been withdrawn.
    withdrawn = r"'Series'|dimensional arrays|unexpected keyword"
    return isinstance(error, TypeError) and bool(re.search(withdrawn, str(error)))


def _failure(error: BaseException) -> dict[str, Any]:
    text = f"{type(error).__name__}: {error}".removesuffix(": ")[:300]
    return {"error": text, "foreign": _is_foreign(error), "shortage": is_shortage(error)}


def _first_failure(function: Callable[..., Any], inputs: list[Any]) -> dict[str, Any]:
    try:
        for values in copy.deepcopy(inputs):
            function(*values)
    except Exception as error:
        return _failure(error)
    return {}


class _Steps:
    def __init__(self) -> None:
        import matplotlib.pyplot as plt
        import numpy as np
        import pandas as pd
        from IPython.core.interactiveshell import InteractiveShell
        from traitlets.config import Config

        import coursekit

        shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
        vars(shell.display_pub).update(publish=_ignore, clear_output=_ignore)
        vars(coursekit).update(check=_ignore, hint=_ignore, progress=_ignore)
        vars(plt).update(show=lambda *_, **__: _ignore(plt.figure()))  # as in a notebook
        vars(np).setdefault("trapz", np.trapezoid)  # Colab's NumPy has both names
        # Such an assignment changes the table in Colab's pandas, and nothing in later ones.
        warnings.simplefilter("error", pd.errors.ChainedAssignmentError)
        self.sink, self.names, self.plt = _Sink(), shell.user_ns, plt
        self.names.update(input=_no_keyboard, print=self.print, exit=sys.exit, quit=sys.exit)
        exec(_USUAL, self.names)

    def print(self, *values: Any, file: Any = None, **options: Any) -> None:
        """Count what is printed. If `observe` or the student is capturing it, keep the start."""
        print(*values, file=file or self.sink, **options)
        full = isinstance(sys.stdout, io.StringIO) and sys.stdout.tell() > MAX_CAPTURED
        if file is None and sys.stdout is not self.sink and not full:
            print(*values, **options)

    def begin(self, folder: str, language: str, grader: int | None) -> dict[str, Any]:
        from sirlib import use_language

        os.chdir(folder)
        sys.path.append(folder)
        use_language(language)
        random.seed(0)
        self.names["np"].random.seed(0)
        if grader:  # the sandbox sees to this by itself
            threading.Thread(target=_end_with, args=(grader,), daemon=True).start()
        return {}

    def run(self, statement: str, shows_value: bool = False) -> dict[str, Any]:
        """A notebook shows the value of a cell's last line."""
        from IPython.lib.pretty import pretty

        file = f"<statement {len(linecache.cache)}>"
        linecache.cache[file] = (len(statement), None, statement.splitlines(True), file)
        if "import" in statement:  # the student may just have written the module
            importlib.invalidate_caches()
        value = eval(compile(statement, file, "eval" if shows_value else "exec"), self.names)
        if value is not None and not type(value).__module__.startswith(_NOT_TEXT):
            print(pretty(value))
        return {}

    def finish_cell(self, keep_figures: bool) -> dict[str, Any]:
        """A notebook shows and closes the figures that a cell leaves open."""
        figures = map(self.plt.figure, self.plt.get_fignums())
        drawn = [figure for figure in figures if keep_figures and figure.axes]
        pictures = []
        try:
            for figure in drawn[:MAX_FIGURES]:
                figure.savefig(png := io.BytesIO(), format="png", dpi=100, bbox_inches="tight")
                pictures.append(base64.b64encode(png.getvalue()).decode("ascii"))
        finally:
            self.plt.close("all")
        return {"pictures": pictures}

    def look(self, name: str, expression: str) -> dict[str, Any]:
        """Observe the answer to a question. `expression` is for one that is kept elsewhere."""
        from coursekit.checker.judge import judge
        from coursekit.checker.kinds import Design
        from coursekit.checker.lookup import find
        from coursekit.checker.observe import observe, request_for

        question, names = find(name), self.names
        if expression:
            names = {**names, question.name: eval(expression, names)}
        request = request_for(question, further=True)
        seen = observe(request, names)
        if isinstance(question, Design):  # if its numbers make the model run for ever, do so here
            with suppress(Exception):
                judge(question, seen)
        failure = {}
        if any("error" in call for call in seen.get("calls", [seen])):
            failure = _first_failure(names[question.name], request.get("inputs", [()]))
        self.plt.close("all")
        return {"seen": seen, "failure": failure}

    def take(self, action: str, *arguments: Any) -> bytes:
        self.sink.size, self.sink.start = 0, ""
        try:
            with redirect_stdout(self.sink), redirect_stderr(self.sink):
                reply = getattr(self, action)(*arguments)
        except BaseException as error:
            reply = {"failure": _failure(error)}
        reply.update(
            printed=self.sink.size, text=self.sink.start, figures=len(self.plt.get_fignums())
        )
        if len(text := json.dumps(reply)) >= MAX_REPLY:
            from sirlib.language import _

            text = json.dumps({"failure": {"error": _("The result is far too large")}})
        return text.encode("ascii") + b"\n"

    def serve(self, requests: IO[bytes], replies: IO[bytes]) -> None:
        pid = os.getpid()
        for line in requests:
            reply = self.take(*json.loads(line))
            if os.getpid() != pid:  # the student's code forked, and only one of us may reply
                break
            replies.write(reply)
            replies.flush()


def _end_with(pid: int) -> None:
    """An endless loop must not outlive a grader that was killed."""
    import psutil

    while psutil.pid_exists(pid):
        time.sleep(1)
    os._exit(1)


def _warm_up(steps: _Steps) -> None:
    """Do once what each student's process would otherwise do for itself."""
    from coursekit.checker.lookup import sheet, sheet_numbers

    for module in ("psutil", "scipy.integrate", "scipy.optimize", "unittest.mock"):
        importlib.import_module(module)
    for number in sheet_numbers():
        sheet(number)
    steps.plt.plot([0, 1], label=r"$\beta$")
    steps.plt.legend()
    steps.finish_cell(keep_figures=True)


def _fork_for_each_student(steps: _Steps, control: socket.socket) -> None:
    """In the sandbox this is process 1, which no process in there can signal or trace."""
    assert sys.platform == "linux"
    import ctypes
    import resource

    def limits() -> list[tuple[int, int]]:  # another process could lower these for the next student
        names = [name for name in dir(resource) if name.startswith("RLIMIT_")]
        return [resource.getrlimit(getattr(resource, name)) for name in names]

    prctl, first_limits = ctypes.CDLL(None).prctl, limits()
    if prctl(_SET_DUMPABLE, 0, 0, 0, 0) or prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0):
        return
    while handed := socket.recv_fds(control, 1, 1)[1]:
        with socket.socket(fileno=handed[0]) as line:
            if os.fork() == 0:
                control.close()
                prctl(_SET_DUMPABLE, 1, 0, 0, 0)
                os.setsid()
                line.set_inheritable(False)
                steps.serve(line.makefile("rb"), line.makefile("wb"))
                return
        with suppress(ChildProcessError):
            while True:  # orphans become our children, so this ends only when all are gone
                os.wait()
        if limits() != first_limits:
            return
        control.sendall(b".")


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows sends Ctrl-C to every process
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError):  # it is lower already
            resource.setrlimit(resource.RLIMIT_FSIZE, (MAX_FILE_BYTES, MAX_FILE_BYTES))
    # Keep the way to the grader apart from what the student's code reads and prints.
    requests, replies, nothing = os.dup(0), os.dup(1), os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    # Importing is faster without the collector, and without IPython's completer.
    gc.disable()
    sys.modules["jedi"] = None  # type: ignore[assignment]
    steps, forking = _Steps(), "--fork" in sys.argv
    if forking:
        _warm_up(steps)
    os.dup2(nothing, 2)  # until here, the grader could tell why we did not start
    gc.freeze()
    gc.enable()
    if forking:
        _fork_for_each_student(steps, socket.socket(fileno=requests))
    else:
        steps.serve(open(requests, "rb"), open(replies, "wb"))  # noqa: SIM115
    os._exit(0)  # without waiting for threads that the student started


if __name__ == "__main__":
    main()
