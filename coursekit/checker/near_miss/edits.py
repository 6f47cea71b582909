"""The small changes that undo common slips, the likeliest first."""

import ast
import builtins
import copy
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import combinations, combinations_with_replacement, pairwise
from typing import Any, NamedTuple

import numpy as np

import sirlib
from coursekit.checker.kinds import Slip
from coursekit.checker.near_miss import slips


class Edit(NamedTuple):
    """Put `new` in place of `old`. `at` is what the student should look at.

    Edits with the same slip and the same `like` are also tried together, for a slip made twice.
    """

    slip: Slip
    old: ast.AST
    new: ast.AST
    like: str = ""
    at: ast.AST | None = None


class Reach(NamedTuple):
    """What a line could use: the student's quantities, as code, and the question's own numbers."""

    names: Sequence[str]
    stated: Collection[float]


Rule = Callable[[Any, Reach], Iterator[Edit]]  # the edits of one node

_OTHER_OPERATIONS: dict[type, list[type]] = {
    ast.Add: [ast.Sub, ast.Mult],
    ast.Sub: [ast.Add, ast.Div],
    ast.Mult: [ast.Div, ast.Pow, ast.Add],
    ast.Div: [ast.Mult, ast.Sub],
    ast.Pow: [ast.Mult],
    ast.FloorDiv: [ast.Div],
    ast.BitXor: [ast.Pow],
}
_COMPARISONS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq)
_CONFUSED = [
    ("log", "log10", "log2", "exp"),
    ("max", "min", "sum", "mean", "len"),
    ("max", "idxmax", "argmax"),
    ("idxmax", "idxmin"),
    ("floor", "ceil", "round", "int"),
    ("loc", "iloc"),
    ("sum", "cumsum", "diff"),
    ("append", "extend"),
    ("final_size", "r0_from_final_size", "peak_fraction", "herd_immunity_threshold"),
]
_STEPS = ["np.log({})", "np.exp({})", "np.sqrt({})", "{}**2", "abs({})", "max({}, 0)", "min({}, 1)"]
_STEPS += ["np.ceil({})", "np.floor({})", "np.transpose({})"]
_COLUMNS = ("S", "I", "R")
_UNITS = (10, 100, 7, 24, 1000)


def changed(node: Any, **fields: Any) -> Any:
    """A shallow copy, with other fields."""
    other = copy.copy(node)
    vars(other).update(fields)
    return other


def _around(slip: Slip, node: ast.expr, *templates: str) -> Iterator[Edit]:
    for template in templates:
        code = template.replace("np.", "_np.").format(f"({ast.unparse(node)})")
        yield Edit(slip, node, ast.parse(code, mode="eval").body, template)


def _is_number(node: Any) -> bool:
    node = node.operand if isinstance(node, ast.UnaryOp) else node
    return isinstance(node, ast.Constant) and isinstance(node.value, int | float)


def _is_quantity(node: Any, reach: Reach) -> bool:
    if isinstance(node, ast.Name):
        return isinstance(node.ctx, ast.Load) and node.id in reach.names
    read = isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Load)
    return read or isinstance(node, ast.BinOp | ast.Call) or _is_number(node)


def _is_unstated(node: Any, reach: Reach) -> bool:
    return isinstance(node, ast.Constant) and _is_number(node) and node.value not in reach.stated


def _edge(node: Any, side: str) -> Iterator[tuple[Any, Callable[[Any], Any]]]:
    """Each part that reaches one end of a formula, with a way to put something in its place."""
    yield node, lambda part: part
    field = side if isinstance(node, ast.BinOp) else "operand"
    if isinstance(node, ast.BinOp) or (isinstance(node, ast.UnaryOp) and side == "right"):
        for inner, put in _edge(getattr(node, field), side):
            yield inner, lambda part, put=put: changed(node, **{field: put(part)})  # type: ignore[misc]
    elif isinstance(node, ast.Call) and len(node.args) == 1 and side == "right":
        for inner, put in _edge(node.args[0], side):
            yield inner, lambda part, put=put: changed(node, args=[put(part)])  # type: ignore[misc]


def _regrouped(node: Any) -> Iterator[ast.expr]:
    """The same symbols in the same order, with one pair of brackets moved."""
    for side, other in (("right", "left"), ("left", "right")):
        if isinstance(node, ast.BinOp):  # this operation reaches less far
            for inner, put in list(_edge(getattr(node, other), side))[1:]:
                yield put(changed(node, **{other: inner}))
        for inner, put in list(_edge(node, side))[1:]:  # an inner one reaches further
            if isinstance(inner, ast.BinOp):
                yield changed(inner, **{other: put(getattr(inner, other))})


def brackets(node: Any, _reach: Reach) -> Iterator[Edit]:
    for number, other in enumerate(_regrouped(node)):
        yield Edit(slips.BRACKETS, node, other, str(number))


def brackets_twice(node: Any, _reach: Reach) -> Iterator[Edit]:
    for once in _regrouped(node):
        yield from (Edit(slips.BRACKETS, node, twice) for twice in _regrouped(once))
        for side in ("left", "right") if isinstance(once, ast.BinOp) else ():
            for part in _regrouped(getattr(once, side)):
                yield Edit(slips.BRACKETS, node, changed(once, **{side: part}))


def lines(node: Any, _reach: Reach) -> Iterator[Edit]:
    """Each way to move a line of a block, or to drop it."""
    body = getattr(node, "body", None)
    for n, line in enumerate(body if isinstance(body, list) else ()):
        before, after = node.body[:n], node.body[n + 1 :]
        moves = []
        if isinstance(line, ast.For | ast.While | ast.If):
            block = "orelse" if line.orelse else "body"
            *start, last = inner = getattr(line, block)
            moves.append((slips.INSIDE, last, [changed(line, **{block: start}), last, *after]))
            for own in line.body:
                rest = [other for other in line.body if other is not own]
                moves.append((slips.INSIDE, own, [own, changed(line, body=rest), *after]))
            for count in range(1, len(after) + 1):
                longer = changed(line, **{block: [*inner, *after[:count]]})
                moves.append((slips.OUTSIDE, after[0], [longer, *after[count:]]))
        for count, later in enumerate(after, 1):
            moves.append((slips.LINE_ORDER, line, [*after[:count], line, *after[count:]]))
            if isinstance(later, ast.For | ast.While):
                longer = changed(later, body=[line, *later.body])
                moves.append((slips.OUTSIDE, line, [*after[: count - 1], longer, *after[count:]]))
        for slip, at, rest in moves:
            yield Edit(slip, node, changed(node, body=[*before, *rest]), at=at)


def branches(node: Any, _reach: Reach) -> Iterator[Edit]:
    """An `if` that should be `elif`, or that should end its loop."""
    body = getattr(node, "body", None)
    for n, line in enumerate(body if isinstance(body, list) else ()):
        if isinstance(line, ast.If) and not line.orelse:
            later = node.body[n + 1 : n + 2]
            if later and isinstance(later[0], ast.If):
                joined = [*node.body[:n], changed(line, orelse=later), *node.body[n + 2 :]]
                yield Edit(slips.ELIF, node, changed(node, body=joined), at=later[0])
            if isinstance(node, ast.For | ast.While):
                yield Edit(slips.NO_BREAK, line, changed(line, body=[*line.body, ast.Break()]))


def spare_line(node: Any, _reach: Reach) -> Iterator[Edit]:
    if isinstance(node, ast.Expr | ast.AugAssign | ast.Break | ast.If | ast.Return):
        yield Edit(slips.SPARE_LINE, node, ast.Pass())
    elif isinstance(node, ast.FunctionDef):
        arguments = [argument.arg for argument in node.args.args]
        for line in node.body:
            if isinstance(line, ast.Assign) and _set_in(line) <= set(arguments):
                yield Edit(slips.OVERWRITTEN, line, ast.Pass(), "all")
            elif isinstance(line, ast.For) and _set_in(line.target) <= set(arguments):
                own = {name: f"_{name}" for name in _set_in(line.target)}
                yield Edit(slips.OVERWRITTEN, line, _renamed(line, own))


def _set_in(code: ast.AST) -> set[str]:
    names = (node for node in ast.walk(code) if isinstance(node, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}


def _renamed(code: ast.AST, names: dict[str, str]) -> ast.AST:
    for node in ast.walk(code := copy.deepcopy(code)):
        if isinstance(node, ast.Name):
            node.id = names.get(node.id, node.id)
    return code


def not_kept(node: Any, _reach: Reach) -> Iterator[Edit]:
    for line in node.body if isinstance(node, ast.For | ast.While | ast.If) else ():
        if isinstance(line, ast.Assign) and isinstance(line.targets[0], ast.Name):
            for operation in (ast.Add, ast.Mult):
                kept = ast.AugAssign(line.targets[0], operation(), line.value)
                yield Edit(slips.REPLACED, line, kept)
        elif isinstance(line, ast.Expr):
            for name in (part for part in ast.walk(line) if isinstance(part, ast.Name)):
                stored = ast.Assign([changed(name, ctx=ast.Store())], line.value)
                yield Edit(slips.NOT_KEPT, line, stored)


def not_updated(node: Any, reach: Reach) -> Iterator[Edit]:
    """A block reads a value and never renews it, as with `old = new` left out."""
    if isinstance(node, ast.For | ast.While | ast.If):
        read = {part.id for part in ast.walk(node) if isinstance(part, ast.Name)} & {*reach.names}
        pairs = [(old, new) for old in sorted(read - _set_in(node)) for new in sorted(read - {old})]
        named_alike = [(old, new) for old, new in pairs if old in new.split("_")]
        for chosen in [named_alike, *([pair] for pair in pairs)]:
            added = ast.parse("\n".join(f"{old} = {new}" for old, new in chosen)).body
            yield Edit(slips.NOT_UPDATED, node, changed(node, body=[*node.body, *added]))


def counting(node: Any, _reach: Reach) -> Iterator[Edit]:
    counted: list[Any] = []
    if isinstance(node, ast.Call) and ast.unparse(node.func).endswith(
        ("range", "shift", "rolling")
    ):
        counted = node.args[:2]
        if len(node.args) == 1:
            yield Edit(slips.OFF_BY_ONE, node, changed(node, args=[ast.Constant(1), *node.args]))
        for step in (1, -1):
            moved = [ast.BinOp(end, ast.Add(), ast.Constant(step)) for end in node.args]
            yield Edit(slips.OFF_BY_ONE, node, changed(node, args=moved))
    elif isinstance(node, ast.Slice):
        counted = [end for end in (node.lower, node.upper) if end]
    elif isinstance(node, ast.Subscript) and _is_number(node.slice):
        for position in (0, -1, 1):
            other = changed(node, slice=ast.Constant(position))
            yield Edit(slips.POSITION, node, other, str(position))
        counted = [node.slice]
    elif isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Name | ast.BinOp):
        counted = [node.slice]
    elif isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Tuple):
        counted = node.slice.elts
    elif isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow):
        counted = [] if isinstance(getattr(node.right, "value", 0), float) else [node.right]
    for number in counted:
        yield from (e._replace(at=node) for e in _around(slips.OFF_BY_ONE, number, "{}+1", "{}-1"))


def operations(node: Any, _reach: Reach) -> Iterator[Edit]:
    if isinstance(node, ast.BinOp | ast.AugAssign):
        for other in _OTHER_OPERATIONS.get(type(node.op), ()):
            yield Edit(slips.OPERATION, node, changed(node, op=other()), f"{type(node.op)}{other}")
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):  # a * b**c for a * b * c
            for power in _regrouped(changed(node, op=ast.Pow())):
                yield Edit(slips.OPERATION, node, power)
    elif isinstance(node, ast.UnaryOp):
        yield Edit(slips.OPERATION, node, node.operand, "no sign")
    elif isinstance(node, ast.Compare) and len(node.ops) == 1:
        for other in _COMPARISONS:
            yield Edit(slips.TEST, node, changed(node, ops=[other()]), str(other))
    elif isinstance(node, ast.BoolOp):
        yield from (Edit(slips.TEST, node, changed(node, op=op())) for op in (ast.And, ast.Or))


def functions(node: Any, _reach: Reach) -> Iterator[Edit]:
    name = getattr(node, "attr", None) or getattr(node, "id", None)
    for other in (other for group in _CONFUSED if name in group for other in group):
        if isinstance(node, ast.Attribute):
            yield Edit(slips.FUNCTION, node, changed(node, attr=other), other)
        else:
            module = "_np." if hasattr(np, other) and not hasattr(builtins, other) else ""
            yield Edit(
                slips.FUNCTION,
                node,
                ast.parse(
                    ("_sirlib." if other in sirlib.__all__ else module) + other, mode="eval"
                ).body,
                other,
            )
    if isinstance(node, ast.Call):
        owner = [node.func.value] if isinstance(node.func, ast.Attribute) else []
        for part in [*owner, *node.args[:2]]:
            yield Edit(slips.FUNCTION, node, part, f"no {ast.unparse(node.func)}")


def swaps(node: Any, _reach: Reach) -> Iterator[Edit]:
    if isinstance(node, ast.BinOp) and not isinstance(node.op, ast.Add | ast.Mult):
        other = changed(node, left=node.right, right=node.left)
        yield Edit(slips.SWAPPED, node, other, str(type(node.op)))
    field = "args" if isinstance(node, ast.Call) else "elts"
    for a, b in combinations(range(len(parts := getattr(node, field, [])[:6])), 2):
        items = list(getattr(node, field))
        items[a], items[b] = parts[b], parts[a]
        yield Edit(slips.SWAPPED, node, changed(node, **{field: items}), f"{a} {b}")
    for first, second in pairwise(node.keywords if isinstance(node, ast.Call) else ()):
        names = {first.arg: second.arg, second.arg: first.arg}
        swapped = [changed(word, arg=names.get(word.arg, word.arg)) for word in node.keywords]
        yield Edit(slips.SWAPPED, node, changed(node, keywords=swapped))


def quantities(node: Any, reach: Reach) -> Iterator[Edit]:
    if _is_number(node) or (isinstance(node, ast.Name) and _is_quantity(node, reach)):
        for name in reach.names:
            like = f"{ast.unparse(node)} {name}"
            yield Edit(slips.QUANTITY, node, ast.parse(name, mode="eval").body, like)


def columns(node: Any, _reach: Reach) -> Iterator[Edit]:
    if isinstance(node, ast.Constant) and node.value in _COLUMNS:
        for other in _COLUMNS:
            yield Edit(slips.QUANTITY, node, ast.Constant(other), f"{node.value} {other}")


def other_numbers(node: Any, reach: Reach) -> Iterator[Edit]:
    """A number that the question does not have, in place of one that the student does not use."""
    if _is_unstated(node, reach):
        for number in sorted(n for n in reach.stated if str(n) not in reach.names):
            yield Edit(slips.NUMBER, node, ast.Constant(number), f"{node.value} {number}")


def periods(node: Any, reach: Reach) -> Iterator[Edit]:
    """A name that is given a time, and used as a rate."""
    if isinstance(node, ast.Assign) and _is_number(node.value) and ast.literal_eval(node.value) > 1:
        yield from _around(slips.UPSIDE_DOWN, node.value, "1 / {}")


def shares(node: Any, reach: Reach) -> Iterator[Edit]:
    if _is_quantity(node, reach) and getattr(node, "value", None) not in (0, 1):
        yield from _around(slips.COMPLEMENT, node, "1 - {}")
        yield from _around(slips.UPSIDE_DOWN, node, "1 / {}")


def spare_parts(node: Any, _reach: Reach) -> Iterator[Edit]:
    if isinstance(node, ast.BinOp):
        for kept, spare in ((node.left, node.right), (node.right, node.left)):
            yield Edit(slips.SPARE_PART, node, kept, ast.unparse(spare))


def numbers(node: Any, reach: Reach) -> Iterator[Edit]:
    if _is_number(node) and isinstance(ast.literal_eval(node), int):
        yield from _around(slips.NUMBER, node, "{} + 1", "{} - 1")
    if _is_unstated(node, reach):
        yield from _around(slips.UNIT, node, *(f"{{}} {op} {n}" for n in _UNITS for op in "*/"))


def steps(node: Any, reach: Reach) -> Iterator[Edit]:
    if _is_quantity(node, reach):
        yield from _around(slips.OPERATION, node, "-{}")
        yield from _around(slips.NO_FUNCTION, node, *_STEPS)


def factors(node: Any, reach: Reach) -> Iterator[Edit]:
    if _is_quantity(node, reach):
        yield from _around(
            slips.MISSING_FACTOR, node, *(f"{{}} {op} {n}" for n in reach.names for op in "*/")
        )
        yield from _around(
            slips.UNIT, node, *(f"{{}} {op} {n}" for n in _UNITS[1:4] for op in "*/")
        )


def terms(node: Any, reach: Reach) -> Iterator[Edit]:
    if _is_quantity(node, reach):
        yield from _around(
            slips.MISSING_TERM,
            node,
            *(f"{{}} {op} {n}" for n in ["1", *reach.names] for op in "+-"),
        )


def flows(node: Any, reach: Reach) -> Iterator[Edit]:
    """A term such as gamma * I, left out of a whole result."""
    if isinstance(node, ast.Assign | ast.Return) and node.value:
        products = [f"{a} * {b}" for a, b in combinations_with_replacement(reach.names, 2)]
        for result in getattr(node.value, "elts", [node.value]):
            yield from _around(
                slips.MISSING_TERM, result, *(f"{{}} {op} {p}" for p in products for op in "+-")
            )


# These make few edits, so a right answer after one of them is seldom an accident.
LIKELY: list[Rule] = [brackets, branches, columns, other_numbers, periods, counting, operations]
LIKELY += [functions, swaps, spare_line, lines, not_kept]
FURTHER: list[Rule] = [quantities, not_updated, shares, spare_parts, numbers, factors, steps]
FURTHER += [brackets_twice, terms, flows]
