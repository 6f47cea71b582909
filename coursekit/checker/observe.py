"""Turn a student's answer into plain values that survive JSON. Nothing is judged here."""

import copy
import dis
import io
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from decimal import Decimal
from numbers import Real
from types import FrameType
from typing import Any

import numpy as np
import pandas as pd

from coursekit.checker.kinds import Drawing, Function, Question, Value
from sirlib.errors.advice import advice_for
from sirlib.errors.failure import Failure

Observation = dict[str, Any]

NOT_PLAIN = "<not plain>"
BLANK, TOO_LARGE = {NOT_PLAIN: "..."}, {NOT_PLAIN: "too large"}
CHECKER = "the checker"  # among the functions that an answer used
# Far more than any answer needs, and little enough to pass between processes.
MAX_ITEMS, MAX_ERROR = 100_000, 600


def request_for(question: Question, further: bool = False) -> dict[str, Any]:
    """What `observe` needs to know of a question, which is nothing about the right answer."""
    request: dict[str, Any] = {"name": question.name}
    if isinstance(question, Function):
        request["inputs"] = [*question.inputs, *(question.further if further else ())]
    elif isinstance(question, Drawing):
        request["draw"] = True
    elif isinstance(question, Value):
        request["given"] = list(question.given)
    return request


def observe(request: Mapping[str, Any], namespace: Mapping[str, Any]) -> Observation:
    """Look up the answer by name and, if it is a function, try it."""
    answer = namespace.get(request["name"], ...)
    if "inputs" in request and callable(answer):
        with _library_calls() as used:
            calls = [_call(answer, copy.deepcopy(inputs)) for inputs in request["inputs"]]
        about = {"caret": _uses_caret(answer), "arguments": _arguments(answer)}
        return {"calls": calls, "used": sorted(used), **about}
    if "draw" in request and callable(answer):
        from coursekit.checker.figures.run_drawing import run_drawing

        return run_drawing(lambda: _call(answer, ()))
    given = [plain(namespace.get(name, ...)) for name in request.get("given", ())]
    return {"value": plain(answer), "given": given}


def plain(value: Any) -> Any:
    """Numbers, text, lists and dictionaries; anything else becomes {NOT_PLAIN: its type}."""
    remaining = MAX_ITEMS

    def convert(item: Any) -> Any:
        nonlocal remaining
        remaining -= 1 + (len(item) if isinstance(item, str) else 0)
        if remaining < 0 or (isinstance(item, _ARRAYS) and item.size > remaining):
            raise OverflowError
        if isinstance(item, _ARRAYS):
            item = np.asarray(item).tolist()
        if item is None or isinstance(item, bool | str):
            return item
        if isinstance(item, Real | Decimal):
            return float(item)
        if isinstance(item, Mapping):
            return {str(key): convert(entry) for key, entry in item.items()}
        if isinstance(item, Sequence | Iterator):
            return [convert(entry) for entry in item]
        return BLANK if item is ... else {NOT_PLAIN: type(item).__name__}

    try:
        return convert(value)
    except (OverflowError, RecursionError):
        return TOO_LARGE


_ARRAYS = (np.ndarray, np.generic, pd.Series, pd.Index, pd.DataFrame)


def _call(function: Callable[..., Any], inputs: Sequence[Any]) -> Observation:
    printed = io.StringIO()
    try:
        with redirect_stdout(printed), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            value = plain(function(*inputs))
    except NotImplementedError:  # what nbgrader puts in place of a solution
        value = BLANK
    except (Exception, SystemExit) as error:
        return _failure(error, function)
    return {"value": value, "printed": bool(printed.tell())}


def _failure(error: BaseException, function: Callable[..., Any]) -> Observation:
    """The error, the student's own line that raised it, and what tells its cause."""
    seen: Observation = {"error": f"{type(error).__name__}: {error}".rstrip(".: ")[:MAX_ERROR]}
    if isinstance(error, TypeError) and len(traceback.extract_tb(error.__traceback__)) == 1:
        seen["refused"] = True  # it would not take the arguments
    failure = Failure(error, getattr(function, "__globals__", {}))
    return {**seen, "line": failure.line[:MAX_ERROR], "advice": advice_for(failure)}


def _arguments(function: Any) -> list[str]:
    code = getattr(function, "__code__", None)
    return list(code.co_varnames[: code.co_argcount]) if code else []


@contextmanager
def _library_calls() -> Iterator[set[str]]:
    """Collect the library's functions that the student's code calls, under whatever name."""
    used: set[str] = set()

    def on_call(frame: FrameType, event: Any, argument: Any) -> Any:
        module = frame.f_globals.get("__name__", "")
        caller = frame.f_back.f_globals.get("__name__", "") if frame.f_back else ""
        if module.startswith("coursekit.questions.sheet"):
            used.add(CHECKER)
        elif module.startswith("sirlib.models") and not caller.startswith("sirlib.models"):
            used.add(frame.f_code.co_name)
        return before(frame, event, argument) if before else None  # the time limit

    before = sys.gettrace()
    sys.settrace(on_call)
    try:
        yield used
    finally:
        sys.settrace(before)


def _uses_caret(function: Any) -> bool:
    pending = [getattr(function, "__code__", None)]
    while pending:
        if hasattr(code := pending.pop(), "co_code"):
            if any(step.argrepr in ("^", "^=") for step in dis.get_instructions(code)):  # type: ignore[arg-type]
                return True
            pending += code.co_consts  # type: ignore[union-attr]
    return False
