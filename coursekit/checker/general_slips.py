"""The slips that any question can have. One is named only if it leads to the student's numbers."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from coursekit.checker.compare_values import Close, numbers_in, same, within
from coursekit.checker.kinds import Compared, Slip, Value
from sirlib.language import N_

CARET = Slip(
    N_("^ for **"), N_("In Python a power is written 2**3. The sign ^ means something else."), None
)
PRINT = Slip(
    N_("print in place of return"),
    N_("print only shows a value. To hand it back, end the function with return and the value."),
    None,
)
READY_MADE = Slip(
    N_("the library's ready-made answer"),
    N_("Here the point is to write the calculation yourself."),
    None,
)
SIGN = Slip(
    N_("the wrong sign"),
    N_("The size is right. Check each minus sign, and which way round you subtract or divide."),
    None,
)
TIMES_100 = Slip(
    N_("100 times too large"),
    N_("If you made it a percentage, leave that step out: the question does not ask for one."),
    None,
)
OVER_100 = Slip(
    N_("100 times too small"),
    N_("Check the unit that the question asks for. A percentage is 100 times the fraction."),
    None,
)
SHARE = Slip(
    N_("a fraction or a percentage in place of people"),
    N_("That is the right share of the population. Turn it into a number of people."),
    None,
)
ORDER = Slip(
    N_("the wrong order"), N_("The numbers are right. Give them in the question's order."), None
)
DECIMALS = Slip(
    N_("too few decimals"),
    N_("It is rounded too much. Keep at least as many decimal places as the question asks for."),
    None,
)
NOT_ROUNDED_UP = Slip(
    N_("not rounded up"),
    N_("The answer is a whole number, and the one below would not be enough. Round up."),
    None,
)
COMMA = Slip(
    N_("a comma inside a number"),
    N_("To Python a comma parts two values. Write 1000 and 0.5, with no comma."),
    None,
)
NO_FIRST = Slip(
    N_("the first item left out"),
    N_("The list starts one step too late. Put the starting value in it before the loop."),
    None,
)
NO_LAST = Slip(
    N_("the last item left out"),
    N_("The list stops one step too early. Remember that range stops before its number."),
    None,
)
ONE_MORE = Slip(
    N_("one item too many"), N_("The list is right but for an extra item at one end."), None
)

DRIFT = 0.01  # how far rounding on the way, such as 0.693 for ln 2, may move a result
MOST_DECIMALS = 6  # nobody rounds to more
SEQUENCE = 4  # a shorter list is a few separate results, not steps in a row


def last_place(number: float) -> float:
    """What the last digit is worth, as the number would be typed.

    >>> last_place(0.25), last_place(34.0)
    (0.01, 1.0)
    """
    exponent = Decimal(repr(number)).normalize().as_tuple().exponent
    return 10.0 ** min(exponent, 0) if isinstance(exponent, int) else 0.0


def is_telling(value: Any, needed: int = 3) -> bool:
    """Whether a value has so many digits that few mistakes would lead to it.

    >>> is_telling(0.125), is_telling([1.0, 1.0]), is_telling(3000.0)
    (True, False, False)
    """
    digits = (f"{number:.6e}".partition("e")[0].strip("-0") for number in numbers_in(value))
    return sum(len(each) - 1 for each in digits) >= needed


def made_by(slip: Slip, question: Value) -> Close:
    """A test that a number is a slip's result. It stays strict where the question is lenient."""
    allowed = within(slip.scale * question.tolerance, question.relative)
    if slip.scale != 1:
        return allowed
    return lambda value, wanted: (
        allowed(value, wanted) and within(last_place(value) / 2, DRIFT)(value, wanted)
    )


def general_slip(question: Compared, values: list[Any], rights: list[Any]) -> Slip | None:
    """The slip that explains every one of `values`. `rights` has the right answer to each."""
    if any(numbers_in(values)):
        for slip, wanted, close in _candidates(question, rights):
            if same(values, wanted, close):
                return slip
        pairs, close = (
            list(zip(values, rights, strict=True)),
            within(question.tolerance, question.relative),
        )
        slips = [_slip_in_list(v, r, close) for v, r in pairs if not same(v, r, close)]
        if len(set(slips)) == 1:
            return slips[0]
    return None


def _slip_in_list(value: Any, right: Any, close: Close) -> Slip | None:
    if not isinstance(value, list):
        return None
    if isinstance(right, float) and len(value) == len(numbers_in(value)) == 2:
        whole, rest = value
        meant = [1000 * whole + rest, *(whole + rest / 10**n for n in range(1, MOST_DECIMALS))]
        typed = whole.is_integer() and rest.is_integer()
        return COMMA if typed and any(close(number, right) for number in meant) else None
    if not isinstance(right, list) or len(right) < SEQUENCE:
        return None
    for slip, own, wanted in [
        (NO_FIRST, value, right[1:]),
        (NO_FIRST, value[:-1], right[1:]),
        (NO_LAST, value, right[:-1]),
        (ONE_MORE, value[:-1], right),
        (ONE_MORE, value[1:], right),
    ]:
        if same(own, wanted, close):
            return slip
    return None


def _candidates(question: Compared, rights: list[Any]) -> Iterator[tuple[Slip, Any, Close]]:
    close = within(question.tolerance, question.relative)
    factors = [(SIGN, -1.0), (TIMES_100, 100), (OVER_100, 0.01)]
    if isinstance(question, Value) and question.out_of:
        factors += [(SHARE, 1 / question.out_of), (SHARE, 100 / question.out_of)]
    for slip, factor in factors:
        yield slip, rights, _scaled(close, factor)
    yield ORDER, [right[::-1] if isinstance(right, list) else right for right in rights], close
    if isinstance(question, Value) and question.unrounded is not None:
        yield NOT_ROUNDED_UP, [float(question.unrounded // 1)], within(0)
        yield NOT_ROUNDED_UP, [float(question.unrounded)], _rounded_to(None)
    whole_numbers_say_little = max(map(abs, numbers_in(rights)), default=0) < 1
    for decimals in range(1 if whole_numbers_say_little else 0, MOST_DECIMALS + 1):
        yield DECIMALS, rights, _rounded_to(10.0**-decimals)


def _scaled(close: Close, factor: float) -> Close:
    """Right once the factor is undone, or the scaled answer rounded to two digits or more."""

    def test(value: float, wanted: float) -> bool:
        two_digits = abs(value) >= 10 * last_place(value)
        rounded = two_digits and _rounded_to(None)(value, factor * wanted)
        return rounded or close(value / factor, wanted)

    return test


def _rounded_to(place: float | None) -> Close:
    """What is wanted, rounded to a place such as 0.01, or else to the value's own last place."""

    def test(value: float, wanted: float) -> bool:
        own = last_place(value)
        return own >= (place or own) and within((place or own) / 2)(value, wanted)

    return test
