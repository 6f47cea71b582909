"""Sheet 00: first steps in Python."""

from collections.abc import Iterable

from coursekit.checker.kinds import Axis, Curve, Drawing, Function, Question, Slip, Value

_AT_HOME = [1, 2, 4, 7, 12, 19, 26, 31, 28, 22, 15, 9, 5, 3]  # as printed on the sheet


def _doubling(days: Iterable[int]) -> list[float]:
    return [5 * 2**day for day in days]


def _cases(first_cases: float, growth: float, day: int) -> float:
    return first_cases * growth**day


def _total(first_cases: float, growth: float, days: Iterable[int]) -> float:
    return sum(_cases(first_cases, growth, day) for day in days)


def _missed(first_cases: float, growth: float, last_day: int) -> float:
    return _total(first_cases, growth, range(last_day + 1))


def _in_the_list(day: int) -> int:
    """The lesson's list has no later day, so looking one up is an error."""
    if day > 14:
        raise ValueError(day)
    return day


_SHORT_LIST = "a list that ends too early"
_ANY_DAY = "The lesson stopped on day 14, but your function must work for any day, however late."
_POWER = "Each day multiplies the cases again, so you need a power. Python writes it with **."
_RESTARTED = "Set the total to 0 before the loop. Inside the loop, add to it: total = total + ..."

QUESTIONS: list[Question] = [
    Value(
        id="0.1",
        name="cases_on_day_ten",
        points=1,
        reference=(4 + 3) * 1.2**10,
        tolerance=0.05,
        slips=[
            Slip(
                "the brackets left out",
                "Python multiplies before it adds. Put brackets round the two classes.",
                4 + 3 * 1.2**10,
            ),
            Slip("times in place of a power", _POWER, 7 * 1.2 * 10),
            Slip(
                "the same number added every day",
                "The 20% is of that day's cases, so each day adds more than the day before.",
                7 + 7 * 0.2 * 10,
            ),
            Slip(
                "0.2 in place of 1.2",
                "The cases grow: you keep them all and add 20%. So multiply by 1.2.",
                7 * 0.2**10,
                scale=1e-6,  # so tiny a number must not be confused with a plain 0
            ),
            Slip(
                "one day too few", "From day 0 to day 10, there are ten days of growth.", 7 * 1.2**9
            ),
        ],
        hints=[
            "Growing by 50% meant multiplying by 1.5. What does growing by 20% mean?",
            "The lesson worked out first_cases * growth**14. Which three numbers do you need here?",
        ],
    ),
    Value(
        id="0.2",
        name="doubling_week",
        points=1,
        reference=_doubling(range(8)),
        slips=[
            Slip("day 0 left out", "The list starts with day 0's 5 cases.", _doubling(range(1, 8))),
            Slip("one day too few", "Days 0 to 7 are eight days.", _doubling(range(7))),
            Slip(
                "one day too many",
                "Day 0 is in the list before the loop starts, so append only seven more days.",
                _doubling(range(9)),
            ),
            Slip(
                "the same number added every day",
                "To double, multiply the day before by 2.",
                [5 + 5 * day for day in range(8)],
            ),
        ],
        hints=[
            "The list starts [5, 10, ...]. How many numbers will it hold?",
            "Start with doubling_week = [5]. In a loop, append doubling_week[day] * 2.",
        ],
    ),
    Value(
        id="0.3",
        name="lessons_missed",
        points=2,
        reference=6 * sum(_AT_HOME),
        slips=[
            Slip(
                "days in place of lessons",
                "That is the days of school missed, a good first step. Each holds 6 lessons.",
                sum(_AT_HOME),
            ),
            Slip("only the last day counted", _RESTARTED, 6 * _AT_HOME[-1]),
            Slip(
                "the days' numbers added up",
                "Add the items of the list, not 0, 1, 2, ... Loop with: for students in at_home:",
                6 * sum(range(len(_AT_HOME))),
            ),
        ],
        hints=[
            "Start with lessons_missed = 0. Then loop with: for students in at_home:",
            "In the loop, indented, add that day's missed lessons to lessons_missed.",
        ],
    ),
    Function(
        id="0.4",
        name="cases_on_day",
        points=2,
        reference=_cases,
        inputs=[(3, 2, 4), (10, 1.5, 6), (200, 0.9, 3), (2, 1.01, 365)],
        further=[(7, 1.2, 10), (4, 3, 0)],
        relative=1e-6,
        slips=[
            Slip(
                "times in place of a power", _POWER, lambda first, growth, day: first * growth * day
            ),
            Slip(
                "the first cases left out",
                "The outbreak starts from first_cases, which need not be 1.",
                lambda first, growth, day: growth**day,
            ),
            Slip(
                "the first cases raised to the power too",
                "Only the growth acts again every day. The first cases count once.",
                lambda first, growth, day: (first * growth) ** day,
            ),
            Slip(
                "always day 14",
                "The lesson stopped on day 14. Use the argument day in its place.",
                lambda first, growth, day: _cases(first, growth, 14),
            ),
            Slip(
                _SHORT_LIST,
                _ANY_DAY,
                lambda first, growth, day: _cases(first, growth, _in_the_list(day)),
            ),
            Slip(
                "the whole list returned",
                "Return one number. cases[day] picks it out of your list.",
                lambda first, growth, day: [_cases(first, growth, n) for n in range(day + 1)],
            ),
        ],
        hints=[
            "Look at your calculation for 0.1. Which number is first_cases, growth and day?",
            "Write the same calculation with the three names, after return.",
        ],
    ),
    Drawing(
        id="0.5",
        name="draw_at_home",
        points=2,
        shows=[Curve("the students at home", lambda: (range(len(_AT_HOME)), _AT_HOME))],
        x=Axis("days"),
        hints=[
            "Look at draw_cases in the lesson. Give plt.plot the list at_home instead.",
            'plt.xlabel("...") and plt.ylabel("...") name the axes.',
        ],
    ),
    Function(
        id="0.6",
        name="school_days_missed",
        points=2,
        level="challenge",
        reference=_missed,
        inputs=[(1, 2, 3), (4, 1.5, 7), (50, 0.8, 5), (2, 1.01, 365)],
        further=[(3, 1.2, 14), (6, 3, 1)],
        relative=1e-6,
        slips=[
            Slip(
                "the last day left out",
                "range(3) gives 0, 1 and 2: it stops before its number.",
                lambda first, growth, last: _total(first, growth, range(last)),
            ),
            Slip(
                "day 0 left out",
                "The first cases miss school too, on day 0.",
                lambda first, growth, last: _total(first, growth, range(1, last + 1)),
            ),
            Slip(
                _SHORT_LIST,
                _ANY_DAY,
                lambda first, growth, last: _missed(first, growth, _in_the_list(last)),
            ),
            Slip(
                _SHORT_LIST,
                _ANY_DAY,
                lambda first, growth, last: _missed(first, growth, min(last, 14)),
            ),
            Slip("only the last day counted", _RESTARTED, _cases),
            Slip(
                "return inside the loop",
                "return ends the function at once. Line it up with for, so that it comes after.",
                lambda first, growth, last: first,
            ),
        ],
        hints=[
            "Use a running total, as in 0.3, and loop over the days with range.",
            "Your function from 0.4 gives each day's cases. Return the total after the loop.",
        ],
    ),
]
