"""Try each edit on the student's code, and say which one makes it right."""

import ast
import builtins
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Real
from time import monotonic
from typing import Any

from coursekit.checker.compare_values import numbers_in
from coursekit.checker.general_slips import is_telling, last_place
from coursekit.checker.judge import judge
from coursekit.checker.kinds import Compared, Function, Slip
from coursekit.checker.near_miss import slips
from coursekit.checker.near_miss.edits import FURTHER, LIKELY, Edit, Reach, Rule
from coursekit.checker.near_miss.program import DATA, Program, changes_a_list, unnoticed
from coursekit.checker.near_miss.stated_numbers import stated_numbers
from coursekit.checker.observe import Observation, observe, request_for
from coursekit.checker.time_limit import TooLong, time_limit
from coursekit.checker.verdict import Status
from sirlib.language import _

PATIENCE = 5  # seconds, for the whole search
SLOWER = 4  # a trial may take this many times as long as the student's own code,
LEAST = 0.02  # and at least this many seconds
EXACT = 1e-4  # among hundreds of trials, one would come within the question's tolerance by chance


def near_miss(question: Compared, notebook: Mapping[str, Any]) -> tuple[Slip, str] | None:
    """The slip whose undoing makes the answer right, and a sentence on where it is."""
    end = monotonic() + PATIENCE
    with unnoticed(), suppress(Exception, TooLong):
        program = Program(question.name, notebook)
        if isinstance(question, Function) and (unused := _unused_argument(question, program)):
            return slips.UNUSED, _("The result should depend on {name}.").format(name=unused)
        search = _Search(question, program)
        for rule, edits in _edits(program, stated_numbers(question)):
            if monotonic() > end:
                break
            if search.mends(edits, far_fetched=rule in FURTHER):
                return edits[0].slip, _where(program.source, edits[0])
    return None


def _unused_argument(question: Function, program: Program) -> str:
    """An argument that the function never reads, though the right result changes with it."""
    *_others, function = (
        line for line in program.tree.body if getattr(line, "name", "") == question.name
    )
    case, read = question.inputs[0], {getattr(node, "id", "") for node in ast.walk(function)}
    names = [argument.arg for argument in function.args.args]  # type: ignore[attr-defined]
    for place, name in enumerate(names if len(names) == len(case) else ()):
        if name not in read:
            others = [(*case[:place], each[place], *case[place + 1 :]) for each in question.inputs]
            if len({repr(question.reference(*other)) for other in others}) > 1:
                return name
    return ""


class _Search:
    def __init__(self, question: Compared, program: Program) -> None:
        self.question, self.program = replace(question, slips=()), program
        self.quick: Compared = self.question
        with time_limit(PATIENCE, program.notebook):
            if isinstance(self.question, Function):  # most edits fail on the first wrong call
                cases = [replace(self.question, inputs=[case]) for case in self.question.inputs]
                self.quick = next(q for q in cases if not _is_right(q, program.notebook))
            start = monotonic()
            again = observe(request_for(self.quick), program.run(program.compiled({})))
            self.limit = max(LEAST, SLOWER * (monotonic() - start))
            if _outcome(again) != _outcome(observe(request_for(self.quick), program.notebook)):
                raise ValueError("running the code again gives something else")

    def mends(self, edits: Sequence[Edit], far_fetched: bool) -> bool:
        notebook = self.program.notebook
        with suppress(Exception, TooLong):
            code = self.program.compiled({edit.old: edit.new for edit in edits})
            with time_limit(self.limit, notebook):
                names = self.program.run(code)
                seen = observe(request_for(self.quick), names)
            if judge(self.quick, seen).status is not Status.RIGHT:
                return False
            if not isinstance(self.question, Function):
                return self._is_no_accident(seen, far_fetched)
            with time_limit(PATIENCE, notebook):
                return _is_right(self.question, names, further=True)
        return False

    def _is_no_accident(self, seen: Observation, far_fetched: bool) -> bool:
        """A value must be right to its last digit, and have enough digits."""
        numbers = numbers_in(seen["value"])
        place = max(map(last_place, numbers)) if "round" in self.program.names else 0
        strict = replace(self.question, tolerance=place / 2, relative=EXACT)
        return judge(strict, seen).status is Status.RIGHT and (
            is_telling(numbers, 4 if place else 3) or not far_fetched
        )


def _is_right(question: Compared, names: Mapping[str, Any], further: bool = False) -> bool:
    return judge(question, observe(request_for(question, further), names)).status is Status.RIGHT


def _outcome(seen: Observation) -> str:
    return repr([call.get("value", call.get("error")) for call in seen.get("calls", [seen])])


def _edits(program: Program, stated: set[float]) -> Iterator[tuple[Rule, list[Edit]]]:
    """Rule by rule: each edit alone, and then those that are alike together."""
    places = [(node, Reach(names, stated)) for node, names in _places(program)]
    for rule in (*LIKELY, *FURTHER):
        alike = defaultdict(list)
        for node, reach in places:
            for edit in rule(node, reach):
                alike[edit.slip, edit.like].append(edit)
                yield rule, [edit]
        for (_slip, like), edits in alike.items():
            if like and len(edits) > 1:
                yield rule, edits


def _places(program: Program) -> Iterator[tuple[ast.AST, list[str]]]:
    """Each node that matters to the result, with the names of the quantities that it could use."""
    outer = [line for line in program.tree.body if not isinstance(line, ast.FunctionDef)]
    shared = [name for name in _names(outer) if _is_quantity(program, name)]
    yield program.tree, shared
    for line in reversed(program.tree.body):
        own = _names([line]) if isinstance(line, ast.FunctionDef) else []
        names = list(dict.fromkeys([*(n for n in own if _is_quantity(program, n)), *shared]))
        yield from ((node, names) for node in _nodes(line))


def _nodes(node: ast.AST) -> Iterator[ast.AST]:
    yield node
    if not isinstance(node, ast.Expr) or changes_a_list(node):
        for child in ast.iter_child_nodes(node):
            yield from _nodes(child)


def _names(lines: Sequence[ast.AST]) -> list[str]:
    """The names in these lines, and then their numbers other than 0 and 1."""
    nodes = [node for line in lines for node in _nodes(line)]
    names = [node.arg if isinstance(node, ast.arg) else getattr(node, "id", "") for node in nodes]
    values = [node.value for node in nodes if isinstance(node, ast.Constant)]
    names += [str(value) for value in values if isinstance(value, Real) and value not in (0, 1)]
    return [name for name in dict.fromkeys(names) if name]


def _is_quantity(program: Program, name: str) -> bool:
    if name not in program.notebook:
        return not hasattr(builtins, name)
    return isinstance(program.notebook[name], (Real, tuple, *DATA))


def _where(source: str, edit: Edit) -> str:
    at: Any = edit.at or edit.old
    line = source.splitlines()[at.lineno - 1].strip()
    part = (ast.get_source_segment(source, at) or line).splitlines()[0]
    if isinstance(at, ast.stmt):
        return _("The line to look at is: {line}").format(line=line)
    return _("Look at {part} in this line: {line}").format(part=part, line=line)
