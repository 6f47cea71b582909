"""Split a student's cells into the statements that are worth running."""

import ast
import re
import sys
import warnings
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from IPython.core.inputtransformer2 import TransformerManager

from coursekit.checker.judge import PLACEHOLDER
from coursekit.grading.contents.saved_notebook import defines
from coursekit.grading.running.failures import Failure
from sirlib.language import N_, _

NOT_RUN = N_("Commands such as !pip and %pip, and lines for Colab, were not run.")
# In the forms that ast.unparse gives.
_CHECKING = re.compile(r"(\w+\.)?(check\('[\d.]+', \w+\)|hint\('[\d.]+'\)|progress\(\d+\))")
_STUBS = [
    r"(\w+) = \.\.\.",
    rf"(\w+) = '\\n(?:{PLACEHOLDER.pattern})\\n'",
    r"(student_id) = ''",
    r'def (\w+)\(.*\):\n( +"""(?s:.*)"""\n)? +(return )?\.\.\.',
]
# Colab lets comments stand above a cell magic, where IPython does not.
_ABOVE_A_MAGIC = re.compile(r"\A(?:[ \t]*(?:#.*)?\n)+(?=%%)")
# These only time or hide the code that follows them, so that code is run without them.
_WRAPPERS = re.compile(r"\A%%(?:time|timeit|capture|prun)\b.*|(^ *|= *)%time +", re.M)
# These packages reach Colab's own services, or only choose a font.
_NOT_NEEDED = re.compile(r"google(\.| import )colab|japanize_matplotlib|matplotlib_fontja")
_FIELD = r"\{[^{}\n]*\}"
_F_STRING = re.compile(rf"""\b(r?fr?)(["'])((?>{_FIELD}|\\.|.)*?)\2""", re.I)
# What Python 3.12 added: freer f-strings, `type X = ...` and `def f[T]`.
_MAYBE_NEWER = re.compile(r"""(?i:\br?fr?)["'].*\{|^ *(type \w+ *=|(def|class) \w+\[)""", re.M)

# Python warns of such things as "\d" in a student's string, which is no concern of the instructor.
warnings.filterwarnings("ignore", module="<student>")


class Statement(NamedTuple):
    code: str
    uses: set[str]  # names
    changes: set[str]  # the names that it sets, or whose contents it may change
    unreadable: Failure | None = None
    has_value: bool = False

    @property
    def is_import(self) -> bool:
        return self.code.startswith(("import ", "from "))


@dataclass
class Cell:
    source: str
    statements: list[Statement] = field(default_factory=list)
    checked: dict[str, str] = field(default_factory=dict)  # what it gives to `check`, by question
    skipped: bool = False  # whether it held commands for the shell, IPython or Colab

    @property
    def start(self) -> str:
        lines = [line.strip() for line in self.source.splitlines()]
        return next((line for line in lines if line and not line.startswith("#")), "")[:60]


def prepare(sources: list[str], files: Collection[str] = ()) -> list[Cell]:
    """Leave out checks, commands, and an untouched stub that would replace an earlier answer.

    `files` are the names of those that were handed in with the notebook.
    """
    cells, earlier = [], ""
    for source in sources:
        cells.append(cell := Cell(source))
        try:
            tree = _ForThisComputer(cell, files).visit(_parse(source))
            statements = [_statement(node) for node in tree.body]
        except (SyntaxError, ValueError, RuntimeError, MemoryError) as error:
            words = set(re.findall(r"\w+", source))
            cell.statements.append(Statement(source, words, words, _unreadable(error)))
            continue
        for node in ast.walk(tree):
            match node:
                case ast.Call(func=ast.Name(id="check"), args=[ast.Constant(question), answer]):
                    cell.checked[str(question)] = ast.unparse(answer)
        for statement in statements:
            code = statement.code
            if not _CHECKING.fullmatch(code) and not _blanks_an_answer(code, earlier):
                cell.statements.append(statement)
                earlier += code + "\n"
    return cells


def needed_for(name: str, cells: list[Cell]) -> set[str]:
    """The name, and every name that goes into its value. "*" stands for any name at all."""
    needed, before = {name, "*"}, set[str]()
    while needed != before:
        before = set(needed)
        for statement in (statement for cell in cells for statement in cell.statements):
            if statement.changes & needed:
                needed |= statement.uses
    return needed


def sources_of(name: str, cells: list[Cell]) -> set[str]:
    """Of `needed_for`, the names that the notebook sets itself, and does not import."""
    own = (s.changes for cell in cells for s in cell.statements if not s.is_import)
    imported = (s.changes for cell in cells for s in cell.statements if s.is_import)
    return needed_for(name, cells) & set().union(*own) - set().union(*imported)


def _statement(tree: ast.stmt) -> Statement:
    changes = set()
    # What a function does inside is its own affair until it is called.
    outside = [tree] if isinstance(tree, ast.FunctionDef) else ast.walk(tree)
    for node in outside:
        match node:
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                changes.add(name)
            case ast.alias(name=name, asname=other):
                changes.add((other or name).partition(".")[0])
            case ast.Name(id=name, ctx=ast.Store()):
                changes.add(name)
            case ast.Call(func=ast.Name(id="exec"), args=[_code, _names]):
                changes.add("*")
            case ast.Subscript(ctx=ast.Store()):
                changes.update(re.findall(r"^\w+", ast.unparse(node)))
            case ast.Expr(ast.Call(ast.Attribute(owner))) | ast.Attribute(owner, ctx=ast.Store()):
                changes.update(re.findall(r"^\w+", ast.unparse(owner)))
    uses = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    return Statement(ast.unparse(tree).strip(), uses, changes, has_value=isinstance(tree, ast.Expr))


def _blanks_an_answer(statement: str, earlier: str) -> bool:
    stubs = (re.fullmatch(pattern, statement) for pattern in _STUBS)
    return any(stub and defines(earlier, stub[1]) for stub in stubs)


def _parse(source: str) -> ast.Module:
    with suppress(SyntaxError):
        return ast.parse(source, "<student>")
    # IPython's own syntax, such as !pip, becomes calls of get_ipython().
    source = _WRAPPERS.sub(r"\1", _ABOVE_A_MAGIC.sub("", source))
    with suppress(SyntaxError):
        return ast.parse(TransformerManager().transform_cell(source), "<student>")
    source = _F_STRING.sub(_with_other_quotes, source)
    return ast.parse(TransformerManager().transform_cell(source), "<student>")


def _with_other_quotes(string: re.Match[str]) -> str:
    """Python 3.12 reads f"{table["I"]}". Python 3.11 needs f"{table['I']}"."""
    prefix, quote, text = string.groups()
    other = "'" if quote == '"' else '"'
    text = re.sub(_FIELD, lambda field: field[0].replace(quote, other), text)
    return f"{prefix}{quote}{text}{quote}"


def _unreadable(error: Exception) -> Failure:
    if not isinstance(error, SyntaxError):
        return Failure(f"{type(error).__name__}: {error}")
    line = (error.text or "").strip()
    stray_character = "U+" in error.msg
    suspect = "f-string" in error.msg or _MAYBE_NEWER.search(line)
    newer = sys.version_info < (3, 12) and bool(suspect) and not stray_character
    return Failure(f"{type(error).__name__}: {error.msg}", foreign=newer, line=line[:120])


class _ForThisComputer(ast.NodeTransformer):
    """Replaces IPython's commands, Colab's packages, and paths on the student's own computer."""

    def __init__(self, cell: Cell, files: Collection[str]) -> None:
        self.cell, self.files = cell, files

    def visit_Call(self, node: ast.Call) -> ast.AST:
        match node.func:
            case ast.Attribute(value=ast.Call(func=ast.Name(id="get_ipython")), attr=method):
                arguments = [getattr(argument, "value", None) for argument in node.args]
                return self._command([method] if method == "getoutput" else arguments)
        return self.generic_visit(node)

    def _command(self, arguments: list[object]) -> ast.expr:
        """A file is written or run in our folder. Any other command that sets names must fail."""
        match arguments:
            case ["writefile" | "file", str(line), str(text)]:
                mode = "a" if re.match(r"(-a|--append) ", line) else "w"
                file = f"open({_file_in(line)!r}, {mode!r}, encoding='utf-8')"
                code = f"print({text!r}, end='', file={file}, flush=True)"
            case ["run", str(line)] if _file_in(line).endswith(".py"):
                code = f"exec(open({_file_in(line)!r}, encoding='utf-8').read(), globals())"
            case ["run" | "store" | "pylab" | "getoutput", *_line]:
                failure = f"raise OSError({_(NOT_RUN)!r})"
                code = f"exec({failure!r}, globals())"
            case _:
                self.cell.skipped, code = True, "None"
        return ast.parse(code, mode="eval").body

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        """A student's files are beside the notebook here. Colab keeps them under /content."""
        if isinstance(path := node.value, str) and "\n" not in path:
            name = re.split(r"[\\/]", path)[-1]
            if name != path and (path.startswith("/content/") or name in self.files):
                return ast.Constant(name)
        return node

    def visit_Import(self, node: ast.Import | ast.ImportFrom) -> ast.AST:
        if not _NOT_NEEDED.search(code := ast.unparse(node)):
            return node
        self.cell.skipped |= "colab" in code
        kept, names = [], []
        for alias in node.names:
            if isinstance(node, ast.Import) and not _NOT_NEEDED.search(alias.name):
                kept.append(ast.unparse(ast.Import([alias])))
            else:
                names.append((alias.asname or alias.name).partition(".")[0])
        # Colab's files.upload() gives the contents of the files, by name.
        upload = f"lambda *_: {{name: open(name, 'rb').read() for name in {list(self.files)!r}}}"
        stand_in = f"__import__('unittest.mock').mock.MagicMock(upload={upload})"
        kept.append(" = ".join([*filter(str.isidentifier, names), stand_in]))
        return ast.parse("\n".join(kept)).body  # type: ignore[return-value]

    visit_ImportFrom = visit_Import


def _file_in(line: str) -> str:
    """The last part of the path in a magic's line, such as "-a /content/model.py"."""
    path = re.sub(r"^(-\S+ +)*", "", line.strip()).strip("\"'")
    return re.split(r"[\\/:]", path)[-1]
