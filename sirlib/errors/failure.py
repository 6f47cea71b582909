"""Where in the student's own code an error happened, and what the names there held."""

import ast
import linecache
from collections.abc import Iterator
from itertools import islice
from types import TracebackType
from typing import Any

UNKNOWN = object()


class Failure:
    """`notebook` holds the student's names, by which their code is told from a library's.

    `node` is the expression that failed, and `source` and `tree` are its whole cell. `in_library`
    says that the error arose further in, in something that this expression called.
    """

    def __init__(self, error: BaseException, notebook: dict[str, Any], source: str = "") -> None:
        self.error, self.notebook, self.names = error, notebook, dict(notebook)
        kind = type(error).__name__.replace("_IncompleteInput", "Syntax")  # as before Python 3.13
        self.text = f"{kind}: {getattr(error, 'msg', None) or error}"
        self.line, self.source, self.in_library = "", source, False
        self.tree: ast.AST = ast.Module([], [])
        self.node: Any = None
        steps = list(_steps(error.__traceback__))
        if own := [step for step in steps if step.tb_frame.f_globals is notebook]:
            self.in_library = own[-1] is not steps[-1]
            self._read(own[-1])
        elif isinstance(error, SyntaxError):
            self.line = (error.text or "").strip()

    def _read(self, step: TracebackType) -> None:
        code = step.tb_frame.f_code
        self.names |= step.tb_frame.f_locals
        self.line = linecache.getline(code.co_filename, step.tb_lineno).strip()
        place = next(islice(code.co_positions(), step.tb_lasti // 2, None))
        self.source = "".join(linecache.getlines(code.co_filename))
        try:
            self.tree = ast.parse(self.source)
        except SyntaxError:
            return
        for node in ast.walk(self.tree):
            if isinstance(node, ast.expr | ast.stmt):
                ends = (node.lineno, node.end_lineno, node.col_offset, node.end_col_offset)
                self.node = node if ends == place else self.node

    def value(self, node: ast.expr) -> Any:
        """What a part of the line stood for. Nothing is called, since a call may change things."""
        if any(isinstance(part, ast.Call | ast.NamedExpr) for part in ast.walk(node)):
            return UNKNOWN
        try:
            return eval(ast.unparse(node), dict(self.names))
        except Exception:
            return UNKNOWN

    def statement(self) -> ast.AST:
        """The statement that failed. Of a loop or an `if`, only what its first line works out."""
        around = [s for s in ast.walk(self.tree) if isinstance(s, ast.stmt) and self._holds(s)]
        found = around[-1] if around else ast.Pass()
        return getattr(found, "iter", None) or getattr(found, "test", found)

    def _holds(self, statement: ast.stmt) -> bool:
        return self.node in ast.walk(statement)


def _steps(step: TracebackType | None) -> Iterator[TracebackType]:
    while step:
        yield step
        step = step.tb_next
