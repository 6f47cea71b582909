"""The code behind an answer, and a way to run it again that leaves the notebook as it was."""

import ast
import copy
import inspect
import io
import pickle
import random
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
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
# Code that may reach outside the notebook, or that could swallow the time limit, is left alone.
_UNSAFE = (ast.Try, ast.With, ast.ClassDef)
_OUTSIDE = {"open", "input", "exec", "eval", "os", "sys", "shutil", "Path", "pathlib", "files"}
_OUTSIDE |= {"subprocess", "get_ipython", "explore", "interact", "check", "hint", "progress"}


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
        writes = any(
            getattr(node, "attr", "") in ("to_csv", "to_excel", "savefig") for node in kept
        )
        if writes or self.names & _OUTSIDE or any(isinstance(node, _UNSAFE) for node in kept):
            raise ValueError(name)
        self.helpers: dict[str, Any] = {"_np": np, "_sirlib": sirlib, "_power": _power}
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


def replaced(node: Any, changes: Mapping[ast.AST, ast.AST]) -> Any:
    """A copy with the changes made, and without the lines that only print, draw or save."""
    if isinstance(node, list):
        return [replaced(item, changes) for item in node]
    if not isinstance(node, ast.AST):
        return node
    if node in changes:
        return replaced(changes[node], {old: changes[old] for old in changes if old is not node})
    if isinstance(node, ast.Expr) and not changes_a_list(node):
        return ast.Pass()
    fields = {field: replaced(value, changes) for field, value in ast.iter_fields(node)}
    if fields.get("body") == []:
        fields["body"] = [ast.Pass()]
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow):
        return ast.Call(ast.Name("_power", ast.Load()), [fields["left"], fields["right"]], [])
    return type(node)(**fields)


def changes_a_list(line: ast.Expr) -> bool:
    return getattr(getattr(line.value, "func", None), "attr", "") in _CHANGES_A_LIST


def _power(base: Any, exponent: Any) -> Any:
    """Python would work at a vast whole number for hours, and no time limit could stop it."""
    if isinstance(base, int) and isinstance(exponent, int):
        float(base) ** exponent  # raises OverflowError
    return base**exponent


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


@contextmanager
def unnoticed() -> Iterator[None]:
    """Nothing is shown, no figure stays open, and the random numbers go on where they were."""
    figures, chance, numpy_chance = set(plt.get_fignums()), random.getstate(), np.random.get_state()
    try:
        with capture_output(), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        random.setstate(chance)
        np.random.set_state(numpy_chance)
        for number in set(plt.get_fignums()) - figures:
            plt.close(number)
