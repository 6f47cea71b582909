"""The tests behind the rows of advice. Each gives the words for its row's gaps, or None."""

import ast
import builtins
import difflib
import dis
import inspect
import keyword
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from numbers import Number
from types import FunctionType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from sirlib.errors import cells
from sirlib.errors.failure import UNKNOWN, Failure

Gaps = dict[str, Any] | None
Clue = Callable[[Failure], Gaps]

# What to type in place of each, where Unicode's own folding of widths does not say.
_PLAIN = {"×": "*", "÷": "/", "、": ",", "。": ".", "・": "*", "≦": "<=", "≧": ">="}
_PLAIN |= {"≤": "<=", "≥": ">=", "²": "**2", "³": "**3", "「": "[", "」": "]", "√": "np.sqrt(...)"}
_PLAIN |= dict.fromkeys("ー−–—―‐", "-") | dict.fromkeys("“”", '"') | dict.fromkeys("‘’", "'")
_TEXT = re.compile(r"""\"[^"]*"|'[^']*'|#.*""")
_KANA_BAR = re.compile(r"(?<=[ぁ-ヿ])ー")  # as in データ, where it is a letter
_IMPORTS = {
    "np": "import numpy as np",
    "pd": "import pandas as pd",
    "plt": "import matplotlib.pyplot as plt",
    "interact": "from ipywidgets import interact",
    **{name: f"import {name}" for name in ("numpy", "math", "random")},
    **{name: f"from math import {name}" for name in ("floor", "ceil")},
}
_SPELT = {"ln": "np.log", "true": "True", "false": "False"} | {
    name: f"np.{name}"
    for name in ("exp", "log", "log10", "sqrt", "pi", "linspace", "arange", "array", "polyfit")
}
_LOOK_ALIKE = str.maketrans("ol", "01", "_")


def line_has(pattern: str) -> Clue:
    """The failed line, apart from its strings and its comment, matches the pattern."""
    return lambda failure: {} if re.search(pattern, _TEXT.sub('""', failure.line)) else None


def wide_character(failure: Failure) -> Gaps:
    """A character that looks like one of Python's, in the code or in a name that was not found."""
    if isinstance(failure.error, SyntaxError):
        typed = _TEXT.sub("", (failure.error.text or "").rstrip("\n"))
        if "unterminated" in failure.text:  # only what should have closed the string matters
            typed = re.sub("[^“”‘’＂＇]", "", typed)
    elif isinstance(failure.error, KeyError):
        key = str(failure.error.args[0])
        typed = key if "".join(map(_plain, key)) in _keys(failure) else ""
    elif isinstance(failure.error, ValueError):
        typed = "".join(re.findall(r"'(.*?)'", failure.text)[:1])
    else:
        typed = _missing(failure)
    if re.search("「[ぁ-鿿]", typed):  # quotation marks were meant, and not a list
        return {"typed": "「", "plain": '"'}
    odd = [letter for letter in _KANA_BAR.sub("", typed) if _plain(letter) != letter]
    return {"typed": odd[0], "plain": _plain(odd[0])} if odd else None


def wide_space(failure: Failure) -> Gaps:
    return {} if (wide_character(failure) or {}).get("plain") == " " else None


def _plain(letter: str) -> str:
    folded = _PLAIN.get(letter) or unicodedata.normalize("NFKC", letter)
    return folded if folded.isascii() else letter


def _missing(failure: Failure) -> str:
    return (re.findall(r"'(\w+)'", failure.text) or [""])[0]


def _nearest(name: str, known: Iterable[str]) -> Gaps:
    def squashed(word: str) -> str:
        greek = re.sub("[α-ω]", lambda letter: unicodedata.name(letter[0]).split()[-1], word)
        return greek.casefold().translate(_LOOK_ALIKE)

    def could_be(word: str) -> bool:  # town_B is no misspelling of town_A
        siblings = name[:-1] == word[:-1] and re.search(r"(_.|\d)$", name)
        near = abs(len(squashed(word)) - len(squashed(name))) <= 1 and not siblings
        return not word.startswith("_") and (near or squashed(word) == squashed(name))

    words = {squashed(word): word for word in known if could_be(word)}
    near = difflib.get_close_matches(squashed(name), words, n=1, cutoff=0.8)  # one letter in five
    return {"like": words[near[0]]} if near else None


def open_bracket(failure: Failure) -> Gaps:
    code = _TEXT.sub("", failure.source)
    unclosed = sum(map(code.count, "([{")) > sum(map(code.count, ")]}"))
    return {} if unclosed or failure.source.count('"""') % 2 else None


def block_expected(failure: Failure) -> Gaps:
    last_of_the_code = _TEXT.sub("", failure.source).rstrip()[-1:]
    return {} if isinstance(failure.error, IndentationError) or last_of_the_code == ":" else None


def no_colon(failure: Failure) -> Gaps:
    code = re.sub(r"\[.*?\]", "", _TEXT.sub("", failure.line))
    opening = re.match(r"(def|for|while|if|elif|else)\b(?!.*:)", code)
    return {"word": opening[1]} if opening and open_bracket(failure) is None else None


def else_if(failure: Failure) -> Gaps:
    return {"name": "else if", "spelt": "elif"} if failure.line.startswith("else if") else None


def changed_before_set(failure: Failure) -> Gaps:
    name = _missing(failure)
    return line_has(rf"^{name}( *[-+*/]=|\.append\b| *=.*\b{name}\b)")(failure)


def bad_name(failure: Failure) -> Gaps:
    named = re.match(r"([A-Za-z]\w*)(['’′]| +[A-Za-z]\w*) *=(?!=)", failure.line)
    return {} if named and not keyword.iskeyword(named[1]) else None


def comma_in_a_number(failure: Failure) -> Gaps:
    """Nobody writes 000 or 050 as a value of its own."""
    code = _TEXT.sub("", failure.source)
    return {"number": found[0]} if (found := re.search(r"\b\d{1,3}(,0\d\d)+\b", code)) else None


def set_in_a_branch(failure: Failure) -> Gaps:
    """An earlier `if` of this cell, outside any function, would have set it."""
    earlier = [s for s in getattr(failure.tree, "body", ()) if s.end_lineno < failure.node.lineno]
    blocks = [line for line in earlier if isinstance(line, ast.For | ast.While | ast.If)]
    names = [node for block in blocks for node in ast.walk(block) if isinstance(node, ast.Name)]
    stored = [name.id for name in names if isinstance(name.ctx, ast.Store)]
    return {} if _missing(failure) in stored else None


def cell_failed(failure: Failure) -> Gaps:
    return {} if cells.failed_to_set(_missing(failure)) else None


def being_checked(failure: Failure) -> Gaps:
    return line_has(rf"^check\(.*, *{_missing(failure)} *\)")(failure)


def import_line(failure: Failure) -> Gaps:
    ours = {name: f"from sirlib import {name}" for name in sys.modules["sirlib"].__all__}
    line = (_IMPORTS | ours).get(_missing(failure))
    return {"line": line} if line else None


def python_spelling(failure: Failure) -> Gaps:
    spelt = _SPELT.get(_missing(failure))
    return {"spelt": spelt} if spelt else None


def same_but_for_looks(failure: Failure) -> Gaps:
    """A name that differs only in capitals, or in such a pair as O and 0."""
    like, name = similar_name(failure), _missing(failure)
    return like if like and len(name) > 1 and len(like["like"]) == len(name) else None


def similar_name(failure: Failure) -> Gaps:
    return _nearest(_missing(failure), [*dir(builtins), *failure.names])


def similar_attribute(failure: Failure) -> Gaps:
    owner, name = getattr(failure.error, "obj", None), getattr(failure.error, "name", None)
    return _nearest(name, dir(owner)) if name and owner is not None else None


def function_with_the_name(failure: Failure) -> Gaps:
    owners = [
        title
        for title, function in _own_functions(failure).items()
        if _missing(failure) in (*function.__code__.co_varnames, *function.__code__.co_cellvars)
    ]
    return {"function": owners[-1]} if owners else None


def meant_as_text(failure: Failure) -> Gaps:
    """An unknown name where only text makes sense: a label, a student's name, a column,
    or a word in a dictionary."""
    name = _missing(failure)
    place = (
        rf"(label|title|scale|load_data) *[(=] *{name}\b|^student_(name|id) *=|\"\": *{name} *[,}}]"
    )
    columns = [table.columns for table in failure.names.values() if isinstance(table, pd.DataFrame)]
    if any(name in each for each in columns):
        place += rf"|\[{name}\]"
    return line_has(place)(failure)


def _own_functions(failure: Failure) -> dict[str, FunctionType]:
    return {
        name: value
        for name, value in failure.names.items()
        if isinstance(value, FunctionType) and value.__globals__ is failure.notebook
    }


def _holding(failure: Failure, value: object) -> Iterator[ast.expr]:
    """The parts of the failed statement that hold just this value, or that are calls."""
    for node in ast.walk(failure.statement()):
        read = isinstance(node, ast.Name | ast.Subscript) and isinstance(node.ctx, ast.Load)
        if isinstance(node, ast.Call) or (read and failure.value(node) is value):  # type: ignore[arg-type]
            yield node  # type: ignore[misc]


def _calls_behind_none(failure: Failure) -> Iterator[str]:
    """What the statement calls, and what was called to fill those of its names that are None."""
    code = "\n".join([*(cell.source for cell in cells.RUN), ast.unparse(failure.tree)])
    for node in _holding(failure, None):
        if isinstance(node, ast.Call):
            yield ast.unparse(node.func) if ast.unparse(node.func) in failure.names else ""
        else:
            setting = rf"(?m)^ *{re.escape(ast.unparse(node))} *= *([\w.]+)\("
            passed_in = re.findall(r"\( *(\w+)\(", cells.RUN[-1].source if cells.RUN else "")
            yield from re.findall(setting, code)[-1:] or passed_in


def function_without_return(failure: Failure) -> Gaps:
    functions = _own_functions(failure)
    for name in filter(functions.__contains__, _calls_behind_none(failure)):
        steps = list(dis.get_instructions(functions[name]))
        returned = [
            step if step.opname == "RETURN_CONST" else before
            for before, step in zip(steps, steps[1:], strict=False)
            if step.opname in ("RETURN_CONST", "RETURN_VALUE")
        ]
        if all("CONST" in step.opname and step.argval is None for step in returned):
            return {"function": name}
    return None


def result_of_an_action(failure: Failure) -> Gaps:
    actions = r"print|.*\.(append|extend|insert|sort|reverse)"
    found = [name for name in _calls_behind_none(failure) if re.fullmatch(actions, name)]
    return {"function": found[0]} if found else None


def name_holding(value: object) -> Clue:
    def clue(failure: Failure) -> Gaps:
        found = [node for node in _holding(failure, value) if not isinstance(node, ast.Call)]
        return {"name": ast.unparse(found[0])} if found else None

    return clue


def _before_bracket(failure: Failure) -> tuple[Any, Any]:
    """What stands before the ( or [ that failed: as code, and its value."""
    node = getattr(failure.node, "value" if hasattr(failure.node, "slice") else "func", None)
    return node, failure.value(node) if node else UNKNOWN


def overwritten(failure: Failure) -> Gaps:
    """What is called was a function of Python's, of a library's or of the student's."""
    node, value = _before_bracket(failure)
    if isinstance(node, ast.Attribute):
        was_one = isinstance(failure.value(node.value), ModuleType)
        was_one = was_one and not (isinstance(value, float) and node.attr in ("pi", "e"))
    elif isinstance(node, ast.Name):
        defined = any(re.search(rf"def {node.id}\(", cell.source) for cell in cells.RUN)
        ready_made = [*dir(builtins), *sys.modules["sirlib"].__all__]
        was_one = defined or node.id in ready_made
    else:
        return None
    return {"name": ast.unparse(node)} if was_one and not failure.in_library else None


def named_before_bracket(failure: Failure) -> Gaps:
    node, _value = _before_bracket(failure)
    return {"name": ast.unparse(node)} if node and not failure.in_library else None


def number_before_bracket(failure: Failure) -> Gaps:
    """A number with something in brackets after it. `x.max()` or `table.size()` is not that."""
    node, value = _before_bracket(failure)
    number = isinstance(value, Number) or isinstance(node, ast.BinOp | ast.Call)
    return {} if number and len(getattr(failure.node, "args", ())) == 1 else None


def empty_brackets(failure: Failure) -> Gaps:
    return None if failure.node.args else named_before_bracket(failure)


def value_for_label(failure: Failure) -> Gaps:
    key = ast.unparse(failure.node.slice)
    from_max = rf"(?m)^ *{re.escape(key)} *=.*\.max\(\) *$"
    return {} if key.endswith(".max()") or re.search(from_max, failure.source) else None


def length(failure: Failure) -> Gaps:
    node, value = _before_bracket(failure)
    if getattr(node, "attr", "") == "iloc":
        node, value = node.value, failure.value(node.value)
    if isinstance(value, list | tuple | range | np.ndarray | pd.Series | pd.DataFrame):
        several = isinstance(failure.node.slice, ast.Tuple)
        if len(value) and not several:
            return {"name": ast.unparse(node), "n": len(value), "last": len(value) - 1}
    return None


def empty_list(failure: Failure) -> Gaps:
    node, value = _before_bracket(failure)
    return {"name": ast.unparse(node)} if isinstance(value, list) and not value else None


def _keys(failure: Failure) -> list[str]:
    """The words that could have stood in the brackets that failed."""
    node, value = _before_bracket(failure)
    if isinstance(node, ast.Attribute) and node.attr == "loc":
        both = isinstance(failure.node.slice, ast.Tuple)
        table = failure.value(node.value)
        value = table if both or not isinstance(table, pd.DataFrame) else table.T
    keys = value.keys() if isinstance(value, dict | pd.Series | pd.DataFrame) else ()
    return [key for key in keys if isinstance(key, str)]


def other_keys(failure: Failure) -> Gaps:
    keys = _keys(failure)
    if not keys or failure.error.args[0] in keys:
        return None
    return {"keys": ", ".join([*(f'"{key}"' for key in keys[:12]), *["..."] * (len(keys) > 12)])}


def table_rows(failure: Failure) -> Gaps:
    """The first and last label of the table or column in which a row was not found."""
    node, value = _before_bracket(failure)
    if isinstance(node, ast.Attribute) and node.attr in ("loc", "at"):
        value, (row, *_column) = failure.value(node.value), getattr(failure.node.slice, "elts", [0])
        if _column and failure.value(row) in value.index:
            return None
    elif not isinstance(value, pd.Series):
        return None
    if not isinstance(value, pd.Series | pd.DataFrame) or value.empty:
        return None
    first, last = (str(label).removesuffix(" 00:00:00") for label in value.index[[0, -1]])
    return {"first": first, "last": last}


def own_function_called(failure: Failure) -> Gaps:
    node, value = _before_bracket(failure)
    if failure.in_library or value not in list(_own_functions(failure).values()):
        return None
    return {"call": f"{ast.unparse(node)}({', '.join(inspect.signature(value).parameters)})"}


def table_columns(failure: Failure) -> Gaps:
    return other_keys(failure) if isinstance(_before_bracket(failure)[1], pd.DataFrame) else None


def operands(fit: Callable[[set[type]], bool]) -> Clue:
    """A test of a calculation's types: Python says "sequence" of lists, text and tuples."""

    def clue(failure: Failure) -> Gaps:
        parts = ast.iter_child_nodes(failure.node or failure.tree)
        sides = {type(failure.value(side)) for side in parts if isinstance(side, ast.expr)}
        return {} if fit(sides) and not failure.in_library else None

    return clue


def in_own_code(failure: Failure) -> Gaps:
    return None if failure.in_library else {}
