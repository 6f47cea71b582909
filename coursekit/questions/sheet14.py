"""Sheet 14: inside the host."""

import math
from collections.abc import Callable
from functools import partial

import pandas as pd

from coursekit.checker.kinds import (
    Axis,
    Curve,
    Drawing,
    Function,
    Question,
    Slip,
    Value,
    Written,
    simulated,
)
from sirlib import simulate

_BETA, _DELTA, _P, _C, _T0, _V0 = 6.3e-6, 2.8, 0.042, 3.1, 4e8, 0.91  # the lesson's patient 4


def _eclipse_rates(
    T: float,
    E: float,
    I: float,
    V: float,
    beta: float,
    delta: float,
    p: float,
    c: float,
    hours: float,
    *,
    E_produces: bool = False,
    I_used_up: bool = False,
) -> list[float]:
    """The model with an eclipse phase. Each option makes a slip."""
    infections, moving_on = beta * T * V, E / (hours / 24)
    production = p * (E + I if E_produces else I)
    leaving = delta * I + (production if I_used_up else 0)
    return [-infections, infections - moving_on, moving_on - leaving, production - c * V]


def _with_hours(taken_for: Callable[[float], float]) -> Callable[..., list[float]]:
    """The rates of a student whose eclipse phase in effect lasts `taken_for(hours)`."""
    return lambda *inputs: _eclipse_rates(*[*inputs[:-1], taken_for(inputs[-1])])


def _treated(
    doses: int,
    *,
    let_through: Callable[[float], float] = lambda efficacy: 1 - efficacy,
    dt: float = 0.02,
    method: str,
) -> pd.DataFrame:
    """The virus when 30 mg/L, with a half-life of 8 hours, is added twice a day from day 1."""
    taken = [1 + n / 2 for n in range(int(doses))]

    def rates(t: float, T: float, I: float, V: float) -> list[float]:
        level = sum(30 * 0.5 ** ((t - day) / (8 / 24)) for day in taken if t >= day)
        infections, production = _BETA * T * V, _P * I * let_through(level / (1 + level))
        return [-infections, infections - _DELTA * I, production - _C * V]

    return simulate(rates, {"T": _T0, "I": 0, "V": _V0}, 14, dt=dt, method=method)


def _course(name: str, doses: int, called: str) -> Curve:
    return simulated(name, "V", partial(_treated, doses), called=called)


_R0 = _BETA * _P * _T0 / (_C * _DELTA)
_LEVEL = 2 * (_R0 - 1)  # mg/L at which (1 - ε)R0 = 1
_Q = 0.5 ** (8 / 6)  # the fraction of a dose that is left at the next

QUESTIONS: list[Question] = [
    Value(
        id="14.1",
        name="measured_clearance",
        points=2,
        reference=1.5 * math.log(10) / (20 / 24),
        tolerance=0.06,
        slips=[
            Slip(
                "log10 in place of ln",
                "The titres are given as log10, but decay uses the natural logarithm.",
                1.5 / (20 / 24),
            ),
            Slip(
                "a rate per hour",
                "The question asks for a rate per day, so turn the 20 hours into days.",
                1.5 * math.log(10) / 20,
            ),
            Slip(
                "the logarithms used as titres",
                "6.0 and 4.5 are logarithms. The titres are 10**6.0 and 10**4.5.",
                math.log(6 / 4.5) / (20 / 24),
            ),
            Slip(
                "the same amount cleared every hour",
                "The same fraction is cleared every hour, so V falls like exp(-ct). Use a "
                "logarithm.",
                (1 - 10**-1.5) / (20 / 24),
            ),
        ],
        hints=[
            "Put p = 0 in the equation for V. Where have you seen what is left?",
            "V falls like exp(-ct). Turn both logarithms into titres, and the hours into days.",
        ],
    ),
    Function(
        id="14.2",
        name="eclipse_rates",
        points=2,
        reference=_eclipse_rates,
        inputs=[
            (1000, 50, 20, 300, 0.001, 2, 5, 3, 6),
            (400, 90, 60, 100, 0.002, 4, 10, 5, 12),
        ],
        further=[
            (3e8, 2e6, 1e6, 5e4, 6.3e-6, 2.8, 0.042, 3.1, 8),
            (5000, 10, 70, 40, 0.0005, 1.5, 8, 6, 4),
        ],
        relative=1e-6,
        slips=[
            Slip(
                "hours not turned into days",
                "All the other rates are per day, so the stay in E must be in days too.",
                _with_hours(lambda hours: 24 * hours),
            ),
            Slip(
                "the stay used as a rate",
                "A longer stay means a slower flow, so divide E by the stay.",
                _with_hours(lambda hours: 24 / (hours / 24)),
            ),
            Slip(
                "virus made during the eclipse",
                "Only the cells in I make virus.",
                partial(_eclipse_rates, E_produces=True),
            ),
            Slip(
                "pI taken from I",
                "A cell makes virus and does not turn into it. Cells leave I only by dying.",
                partial(_eclipse_rates, I_used_up=True),
            ),
        ],
        hints=[
            "Draw the boxes T, E and I in a row. Where does the arrow βTV end now?",
            "The flow from E to I is E divided by the average stay, in days.",
        ],
    ),
    Drawing(
        id="14.3",
        name="draw_short_courses",
        points=2,
        shows=[
            _course("0 doses", 0, "0|no (drug|doses|treatment)|untreated|(薬|投与|治療)なし"),
            _course("4 doses", 4, "4|four"),
            _course("10 doses", 10, "10|ten"),
        ],
        x=Axis("days"),
        y=Axis(log=True, or_logarithms=True, floor=1),  # about where the virus starts
        legend=True,
        slips=[
            Slip(
                "production multiplied by the efficacy",
                "The efficacy is the share that the drug blocks. Multiply by 1 minus the efficacy.",
                simulated("", "V", partial(_treated, 10, let_through=lambda efficacy: efficacy)),
            )
        ],
        hints=[
            "Copy the shape of the lesson's treat function, with doses as its argument.",
            "The production of virus is (1 - course_efficacy(t, doses)) * p * I.",
            'Draw each result with plt.plot(table["V"], label=...). Try plt.ylim(0.01, 1e7).',
        ],
    ),
    Written(
        id="14.4",
        name="why_it_returns",
        points=2,
        hints=[
            "How many target cells are left on day 4, with the drug and without it?",
            "For the real patient, read again what the lesson's model leaves out.",
        ],
    ),
    Value(
        id="14.5",
        name="smallest_antiviral_dose",
        points=3,
        level="challenge",
        reference=_LEVEL / _Q,
        tolerance=0.7,  # so that 57, rounded up to be safe, is right too
        slips=[
            Slip(
                "the decay between doses left out",
                "That level is needed at every moment, but the drug decays for 8 hours.",
                _LEVEL,
            ),
            Slip(
                "the long-run lowest level",
                "That dose is enough once the drug has built up. Is it enough on the first day?",
                _LEVEL * (1 - _Q) / _Q,
            ),
            Slip("the lesson's C50", "This drug has C50 = 2 mg/L.", _LEVEL / 2 / _Q),
            Slip(
                "R0 in place of R0 - 1",
                "1 - ε is C50/(C + C50), not C50/C. Solve for C again.",
                2 * _R0 / _Q,
            ),
            Slip(
                "the lesson's half-life and interval",
                "This drug has a half-life of 6 hours, and is taken every 8 hours.",
                _LEVEL / 0.5 ** (12 / 8),
            ),
        ],
        hints=[
            "First find the level C at which (1 - ε)·R0 is exactly 1.",
            "Sketch the saw-tooth of lesson 02. After the first dose, when is it lowest?",
            "What fraction of one dose is left at that moment?",
        ],
    ),
]
