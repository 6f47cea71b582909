"""The five kinds of question. A sheet module lists its own in `QUESTIONS`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, NamedTuple


class Slip(NamedTuple):
    """A mistake that people really make.

    `label` names it in a few words, and `advice` says what to reconsider. `answer` is what the slip
    leads to: a value for a Value, a function for a Function, and for a Design or a Drawing a test
    that is true of a faulty one. A Value must be the slip's answer to the digits that it has; or,
    if `scale` is given, within that many times the question's tolerance.

    The slips in general_slips.py, such as the wrong sign, are known for every question.
    """

    label: str
    advice: str
    answer: Any
    scale: float = 1


@dataclass(frozen=True, kw_only=True)
class Question:
    """`id` is like "6.1"; `name` is what the student must define.

    `builds_on` is the id of a question whose answer the marker must see beside this one.
    """

    id: str
    name: str
    points: int
    level: Literal["core", "challenge"] = "core"
    hints: Sequence[str]
    builds_on: str = ""

    @property
    def sheet_number(self) -> int:
        return int(self.id.partition(".")[0])


@dataclass(frozen=True, kw_only=True)
class Automatic(Question):
    """A question that the computer marks: all its points or none."""

    reference: Any
    slips: Sequence[Slip]


@dataclass(frozen=True, kw_only=True)
class Compared(Automatic):
    """Right if each number is within `tolerance + relative·|reference|`.

    `also` holds other right answers, such as the accurate solver's beside Euler's.
    """

    tolerance: float = 0
    relative: float = 0
    also: Sequence[Any] = ()


@dataclass(frozen=True, kw_only=True)
class Value(Compared):
    """A number, a word, or a list or dictionary of them.

    The reference and each slip's answer may be a function, to put off a slow calculation. It is
    called with the student's own values of the names in `given`, such as "student_id".

    For a number of people, `out_of` is the population. For an answer that is rounded up,
    `unrounded` is what it was before. Each lets `check` name a slip.
    """

    given: Sequence[str] = ()
    out_of: float | None = None
    unrounded: float | None = None


@dataclass(frozen=True, kw_only=True)
class Function(Compared):
    """A function, tried on each tuple of `inputs`; the grader tries `further` as well.

    Some of `inputs` should go beyond the lesson's own lengths and times, so that `check` notices a
    number that was carried over. The reference's arguments are named as on the sheet, since
    messages show them. Calling one of the library functions in `ready_made` does not count as an
    answer.
    """

    reference: Callable[..., Any]
    inputs: Sequence[tuple[Any, ...]]
    further: Sequence[tuple[Any, ...]]
    ready_made: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Design(Automatic):
    """Numbers to choose: right if shaped like `reference`, and no slip's test is true of them.

    If they must be `worked_out_by` a function of the student's, and are not, the grader leaves the
    mark to the instructor.
    """

    worked_out_by: str = ""


@dataclass(frozen=True, kw_only=True)
class Written(Question):
    """A few sentences in a string, marked by the instructor."""


@dataclass(frozen=True)
class Curve:
    """A curve that a figure must show. `name` completes "The curve for ...".

    `points()` gives it as a Series, whose index may be dates, or as a pair (x, y). It is called
    once, when it is first needed. `euler(dt)` gives the same by Euler's method, so that a student's
    own step is right too; `also` holds other right versions, like `points`.

    The figure must cover `span`, which is all of the points unless it is given, with `at_least`
    this many points. `dots` asks for dots. `tolerance` is a share of the curve's height.

    `called` is a regular expression, in lower case, for the words that tell this curve's name from
    the others', in any language. Without it, names are not checked. If `points` is a `partial`, a
    wrong curve is compared with those that other numbers give. `source` is for `simulated`.
    """

    name: str
    points: Callable[[], Any]
    _: KW_ONLY
    euler: Callable[[float], Any] | None = None
    also: tuple[Callable[[], Any], ...] = ()
    span: tuple[Any, Any] | None = None
    at_least: int = 2
    dots: bool = False
    tolerance: float = 0.02  # about twice the thickness of a line
    called: str = ""
    source: tuple[str, Callable[..., Any]] | None = None


class Level(NamedTuple):
    """A horizontal line that a figure must show. `name` completes "a horizontal line at ..."."""

    name: str
    y: float
    called: str = ""


class Moment(NamedTuple):
    """A time or date that a figure must mark. `name` completes "a vertical line at ..."."""

    name: str
    x: Any


@dataclass(frozen=True)
class Axis:
    """What the numbers along an axis are. Another unit of time, or percentages for a fraction, are
    right too if the label says so.

    The rest is for the vertical axis. `log` asks for a log axis, and `or_logarithms` lets plotted
    logarithms do instead. Values below `floor` need be neither exact nor in view.
    """

    unit: Literal["hours", "days", "weeks", "fraction", "mg"] | None = None
    _: KW_ONLY
    log: bool = False
    or_logarithms: bool = False
    floor: float | None = None


@dataclass(frozen=True, kw_only=True)
class Drawing(Question):
    """A function of no arguments that draws. It is checked, and then marked by the instructor.

    `shows` lists what must be in the figure, in any order and style; `legend` asks that the curves
    be named. Where the student has a choice, ask for a number of `curves`, say in a sentence what
    they `should_see`, and give `slips` whose tests take a list of what was drawn, as `Trace`s.

    With `shows`, slips are tried only when a curve is missing, and a slip's answer may be the
    `Curve` that it leads to. `carried_over` has the lesson's values of the curves' numbers, by
    name, which a student may have left in.
    """

    shows: Sequence[Curve | Level | Moment] = ()
    x: Axis = Axis()
    y: Axis = Axis()
    legend: bool = False
    curves: int = 1
    slips: Sequence[Slip] = ()
    should_see: str = ""
    carried_over: Mapping[str, float] = field(default_factory=dict)


def simulated(name: str, column: str, run: Callable[..., Any], **options: Any) -> Curve:
    """The curve of one column of `run(dt=..., method=...)`, by either solver and with any step.

    `run` is `simulate` or `simulate_sir`, with its other arguments filled in by `partial`.
    """
    return Curve(
        name,
        lambda: run(method="accurate")[column],
        euler=lambda dt: run(dt=dt, method="euler")[column],
        source=(column, run),
        **options,
    )


def texts(question: Question) -> Iterator[str]:
    """Every string of a question that is translated when it is shown, or accepted translated."""
    yield from question.hints
    if isinstance(question, Automatic | Drawing):
        for slip in question.slips:
            yield from (slip.label, slip.advice)
    if isinstance(question, Value):
        yield from _words([question.reference, *question.also])
    if isinstance(question, Drawing):
        yield from (part.name for part in question.shows)
        if question.should_see:
            yield question.should_see


def _words(answer: Any) -> Iterator[str]:
    if isinstance(answer, str):
        yield answer
    elif isinstance(answer, Mapping):
        yield from _words(list(answer.items()))
    elif isinstance(answer, list | tuple):
        for part in answer:
            yield from _words(part)


def percentage_for_fraction(answer: Any) -> Slip:
    """The slip of answering 50 where 0.5 is asked for. Its advice speaks of fractions."""
    advice = "The question asks for a fraction between 0 and 1, so do not multiply by 100."
    return Slip("a percentage for a fraction", advice, answer, scale=100)


def fraction_for_percentage(answer: Any) -> Slip:
    """The slip of answering 0.5 where 50 is asked for. Its advice says to multiply by 100."""
    advice = "The question asks for a percentage, so multiply by 100."
    return Slip("a fraction for a percentage", advice, answer)
