"""The code behind an answer, and a way to run it again that leaves the notebook as it was."""

import ast
import builtins
import copy
import inspect
import io
import os
import pickle
import random
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from numbers import Number
from types import CodeType, FunctionType, ModuleType
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.utils.capture import capture_output

import sirlib
from sirlib.errors import cells

DATA = (list, dict, set, np.ndarray, pd.Series, pd.DataFrame, np.random.Generator, random.Random)
_CHANGES_A_LIST = ("append", "extend", "insert", "sort", "reverse", "update", "seed")
_INERT = (Number, str, tuple, range, type(None), ModuleType, FunctionType, type, np.ufunc)
_INTERACTIVE = {"input", "get_ipython", "explore", "interact", "check", "hint", "progress"}
_CHANGES_FILES = ("os.re", "os.rm", "os.mk", "os.sy", "os.tr", "shutil.", "subprocess.", "socket.")
LARGEST_COUNT = 10**6


class Program:
    """The cell that sets `name`, after those of the student's functions that it needs.

    ValueError or SyntaxError says that there is none that can be run again.
    """

    def __init__(self, name: str, notebook: Mapping[str, Any]) -> None:
        if not (cell := cells.last_to_set(name)):
            raise ValueError(name)
        self.notebook, self.source = notebook, cell.source
        while needed := self._functions_from_elsewhere():
            self.source = "\n".join([*needed, self.source])
        self.tree = ast.parse(self.source)
        kept = list(ast.walk(replaced(self.tree, {})))
        self.names = {node.id for node in kept if isinstance(node, ast.Name)}
        held = [notebook[used] for used in self.names & notebook.keys()]
        swallows_the_time_limit = any(isinstance(node, ast.Try) for node in kept)
        if swallows_the_time_limit or self.names & _INTERACTIVE or not all(map(_is_safe, held)):
            raise ValueError(name)
        self.helpers: dict[str, Any] = {
            "_np": np,
            "_sirlib": sirlib,
            "_power": _power,
            "_modest": _modest,
        }
        for used in self.names & set(sirlib.__all__) & notebook.keys():
            if notebook[used] is getattr(sirlib, used) and callable(notebook[used]):
                self.helpers[used] = _remembering(notebook[used])

    def _functions_from_elsewhere(self) -> list[str]:
        nodes = list(ast.walk(ast.parse(self.source)))
        here = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        return [
            inspect.getsource(function)
            for name in sorted({node.id for node in nodes if isinstance(node, ast.Name)} - here)
            if isinstance(function := self.notebook.get(name), FunctionType)
            and (function.__module__, function.__qualname__) == (self.notebook["__name__"], name)
        ]

    def compiled(self, changes: Mapping[ast.AST, ast.AST]) -> CodeType:
        return compile(ast.fix_missing_locations(replaced(self.tree, changes)), "<trial>", "exec")

    def run(self, code: CodeType) -> dict[str, Any]:
        """The notebook's names as they would be after this code."""
        names = {**self.notebook, **self.helpers}
        for name in self.names & names.keys():
            if isinstance(names[name], DATA):
                names[name] = copy.deepcopy(names[name])
        exec(code, names)
        return names


def _is_safe(value: Any) -> bool:
    """A trial gets a copy of it, or cannot change it. A figure's axes, or a method, it could."""
    if callable(value) and not isinstance(value, _INERT):
        return isinstance(getattr(value, "__self__", builtins), ModuleType)
    result = type(value).__module__.startswith("sirlib")
    return result or value is ... or isinstance(value, (*_INERT, *DATA))


def replaced(node: Any, changes: Mapping[ast.AST, ast.AST]) -> Any:
    """A copy with the changes made, and without the lines that only print, draw or save."""
    if isinstance(node, list):
        return [replaced(item, changes) for item in node]
    if not isinstance(node, ast.AST):
        return node
    if node in changes:
        new = replaced(changes[node], {old: changes[old] for old in changes if old is not node})
        return _call("_modest", new) if isinstance(new, ast.BinOp) else new
    if isinstance(node, ast.Expr) and not changes_a_list(node):
        return ast.Pass()
    fields = {field: replaced(value, changes) for field, value in ast.iter_fields(node)}
    if fields.get("body") == []:
        fields["body"] = [ast.Pass()]
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow):
        return _call("_power", fields["left"], fields["right"])
    return type(node)(**fields)


def changes_a_list(line: ast.Expr) -> bool:
    return getattr(getattr(line.value, "func", None), "attr", "") in _CHANGES_A_LIST


def _call(name: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(base, int) and isinstance(exponent, int):
        float(base) ** exponent  # raises OverflowError
    return _modest(base**exponent)


def _modest(value: Any) -> Any:
    """A vast whole number becomes a decimal: no time limit could stop sum(range(10**20))."""
    return float(value) if isinstance(value, int) and abs(value) > LARGEST_COUNT else value


def _remembering(function: Callable[..., Any]) -> Callable[..., Any]:
    """Most edits leave a simulation as it was, so it need not be run again."""
    results: dict[bytes, Any] = {}

    def remembered(*values: Any, **options: Any) -> Any:
        _Fingerprint(key := io.BytesIO()).dump((values, options))
        if key.getvalue() not in results:
            results[key.getvalue()] = function(*values, **options)
        return copy.deepcopy(results[key.getvalue()])

    return remembered


class _Fingerprint(pickle.Pickler):
    """Each trial makes the student's functions anew, so they count by their code and its inputs."""

    def reducer_override(self, item: Any) -> Any:
        if isinstance(item, ModuleType):
            return str, (item.__name__,)
        if isinstance(item, CodeType):
            return tuple, ([item.co_code, item.co_consts, item.co_names, item.co_varnames],)
        if isinstance(item, FunctionType) and item.__code__.co_filename == "<trial>":
            seen = inspect.getclosurevars(item)
            return tuple, ([item.__code__, item.__defaults__, seen.nonlocals, seen.globals],)
        return NotImplemented


_guarding = ContextVar("guarding", default=False)


@cache
def _install_guard() -> None:
    def guard(event: str, details: tuple[Any, ...]) -> None:
        if _guarding.get():
            writes = event == "open" and details[2] & (os.O_WRONLY | os.O_RDWR)
            if writes or event.startswith(_CHANGES_FILES):
                raise PermissionError(event)

    sys.addaudithook(guard)


@contextmanager
def unnoticed() -> Iterator[None]:
    """Nothing is shown or written, no figure stays open, and no random number is used up."""
    _install_guard()
    before = _guarding.set(True)
    figures, chance, numpy_chance = set(plt.get_fignums()), random.getstate(), np.random.get_state()
    try:
        with capture_output(), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        _guarding.reset(before)
        random.setstate(chance)
        np.random.set_state(numpy_chance)
        for number in set(plt.get_fignums()) - figures:
            plt.close(number)
