"""Sheet 06: the SIR model."""

from collections.abc import Callable
from functools import partial

from coursekit.checker.kinds import (
    Axis,
    Drawing,
    Function,
    Question,
    Slip,
    Value,
    Written,
    simulated,
)
from sirlib import simulate_sir


def _step(
    S: float,
    I: float,
    R: float,
    beta: float,
    gamma: float,
    dt: float,
    *,
    vaccine: float = 0.01,
    from_new_S: bool = False,
    from_new_I: bool = False,
    gamma_R: bool = False,
) -> list[float]:
    """One Euler step. Each option makes a slip."""
    vaccinations = vaccine * S * dt
    new_S = S - beta * S * I * dt - vaccinations
    recoveries = gamma * (R if gamma_R else I) * dt
    new_I = I + beta * (new_S if from_new_S else S) * I * dt - recoveries
    return [new_S, new_I, R + vaccinations + (gamma * new_I * dt if from_new_I else recoveries)]


def _days_above(beds: float, beta: float, gamma: float, method: str = "euler") -> float:
    return 0.1 * (simulate_sir(beta, gamma, 1000, 1, 200, 0.1, method)["I"] > beds).sum()


def _day_above(which: Callable[..., float], beds: float, beta: float, gamma: float) -> float:
    I = simulate_sir(beta, gamma, 1000, 1, 200)["I"]
    return which(I.index[beds < I], default=0)


def _change_after(day: float, group: str, method: str = "euler") -> float:
    """How far a group of the slow outbreak moves between `day` and day 50."""
    people = simulate_sir(0.0004, 0.2, 1000, 1, 50, 0.1, method)[group]
    return abs(people.loc[50] - people.loc[day])


_PEAK_DAY = 34  # of the slow outbreak
_NEW_S = "All three groups must change using the values from before the step."
_GAMMA_R = "The people who recover are the infectious ones, so the flow is γ·I·Δt."

QUESTIONS: list[Question] = [
    Function(
        id="6.1",
        name="mended_step",
        points=2,
        reference=_step,
        inputs=[(900, 100, 50, 0.001, 0.2, 0.5), (400, 250, 350, 0.0004, 0.1, 2)],
        further=[(0.7, 0.2, 0.1, 0.25, 0.1, 0.25), (5000, 12, 0, 0.0001, 0.3, 0.1)],
        relative=1e-6,
        ready_made=["simulate_sir", "simulate"],
        slips=[
            Slip("γR in place of γI", _GAMMA_R, partial(_step, gamma_R=True)),
            Slip("I updated from the new S", _NEW_S, partial(_step, from_new_S=True)),
            Slip("R updated from the new I", _NEW_S, partial(_step, from_new_I=True)),
            Slip(
                "each group updated from the one just changed",
                _NEW_S,
                partial(_step, from_new_S=True, from_new_I=True),
            ),
            Slip(
                "the vaccinations left out",
                "That is the lesson's step. This model also moves 0.01·S·Δt people from S to R.",
                partial(_step, vaccine=0),
            ),
            Slip(
                "R going down",
                "Whoever leaves I joins R, so recoveries are added to R.",
                lambda S, I, R, beta, gamma, dt: [
                    *_step(S, I, R, beta, gamma, dt)[:2],
                    _step(S, I, R, beta, -gamma, dt)[2],
                ],
            ),
            Slip(
                "Δt left out",
                "A flow is in people per day. Multiply it by dt to get people per step.",
                lambda S, I, R, beta, gamma, dt: _step(S, I, R, beta, gamma, 1),
            ),
            Slip(
                "β divided by N",
                "In this course β is already per pair of people, so the flow is β·S·I.",
                lambda S, I, R, beta, *others: _step(S, I, R, beta / (S + I + R), *others),
            ),
            Slip(
                "γR in place of γI, and I updated from the new S",
                "Both mistakes are still there. Compare each line with its equation.",
                partial(_step, gamma_R=True, from_new_S=True),
            ),
            Slip(
                "γR left in the line for R",
                "Whoever leaves I joins R, so both lines need the same flow, γ·I·Δt.",
                lambda *inputs: [*_step(*inputs)[:2], _step(*inputs, gamma_R=True)[2]],
            ),
            Slip(
                "the old S returned",
                "S must lose the people who are infected. Return its new value.",
                lambda S, *others: [S, *_step(S, *others)[1:]],
            ),
        ],
        hints=[
            "Add up the three numbers that broken_step returns. Is anybody lost?",
            "Who recovers? And which S does the line for I use, the old or the new?",
            "Work out infections and recoveries first, and only then change S, I and R.",
        ],
    ),
    Value(
        id="6.2",
        name="new_cases_after_peak",
        points=2,
        reference=partial(_change_after, _PEAK_DAY, "S"),
        # With the accurate solver, on a grid of 0.1 days, the peak falls on day 33.7.
        also=[partial(_change_after, 33.7, "S", "accurate")],
        tolerance=1.3,  # room for rounding each count to whole people
        out_of=1000,
        slips=[
            Slip(
                "the change in I",
                "I changes through recoveries too. Only S changes through infection alone.",
                partial(_change_after, _PEAK_DAY, "I"),
            ),
            Slip(
                "the change in R",
                "R counts recoveries, and some of those people were infected before the peak.",
                partial(_change_after, _PEAK_DAY, "R"),
            ),
            Slip(
                "everybody infected since day 0",
                "Count only the people who leave S after the peak.",
                partial(_change_after, 0, "S"),
            ),
        ],
        hints=[
            "Everybody who is infected leaves S. So how far does S fall?",
            'table["I"].idxmax() is the time of the peak, and table["S"].loc[50] is S on day 50.',
        ],
    ),
    Drawing(
        id="6.3",
        name="draw_variations",
        points=2,
        shows=[
            simulated(
                "the slow outbreak",
                "I",
                partial(simulate_sir, 0.0004, 0.2, 1000, 1, 120),
                called="slow|none|no change|baseline|original|遅い|(変更)?なし|基準",
            ),
            simulated(
                "less contact",
                "I",
                partial(simulate_sir, 0.0003, 0.2, 1000, 1, 120),
                called=r"less contact|0\.0003|接触[がの]?少ない",
            ),
            simulated(
                "a longer illness",
                "I",
                partial(simulate_sir, 0.0004, 0.1, 1000, 1, 120),
                called=r"longer illness|0\.1|病気が長引く",
            ),
            simulated(
                "a larger college",
                "I",
                partial(simulate_sir, 0.0004, 0.2, 1500, 1, 120),
                called="(larger|bigger) college|1500|大学が大きい|大きい大学",
            ),
            simulated(
                "more first cases",
                "I",
                partial(simulate_sir, 0.0004, 0.2, 1000, 30, 120),
                called="more (first|initial) cases|30|最初の感染者[がの]?多い",
            ),
        ],
        x=Axis("days"),
        legend=True,
        carried_over={"beta": 0.002, "gamma": 1},
        hints=[
            "Call simulate_sir five times. Each time, change just one number of the slow outbreak.",
            'Finish with plt.xlabel("..."), plt.ylabel("...") and plt.legend().',
        ],
    ),
    Written(
        id="6.4",
        name="what_changes",
        points=3,
        hints=[
            "For each change, say whether the peak is higher or lower, and earlier or later.",
            "For the reasons, think how far S must fall to reach γ/β.",
        ],
    ),
    Value(
        id="6.5",
        name="town_gamma",
        points=1,
        reference=0.0002 * (3000 - 656 - 1094),
        tolerance=0.005,
        slips=[
            Slip(
                "the whole town in place of S",
                "At the peak S = γ/β, and by then many people have left S.",
                0.0002 * 3000,
            ),
            Slip("I in place of S", "It is S, not I, that equals γ/β at the peak.", 0.0002 * 656),
            Slip(
                "the recovered counted as susceptible",
                "S is what is left when both I and R are taken from the total.",
                0.0002 * (3000 - 656),
            ),
            Slip(
                "S in place of γ",
                "That is S at the peak, a good first step. Now use S = γ/β.",
                3000 - 656 - 1094,
            ),
            Slip(
                "the infectious counted as susceptible",
                "S is what is left when both I and R are taken from the total.",
                0.0002 * (3000 - 1094),
            ),
            Slip("R in place of S", "It is S, not R, that equals γ/β at the peak.", 0.0002 * 1094),
        ],
        hints=["S + I + R is the whole town. What is S on that day?", "At the peak, S = γ/β."],
    ),
    Function(
        id="6.6",
        name="days_over_capacity",
        points=2,
        level="challenge",
        reference=_days_above,
        also=[partial(_days_above, method="accurate")],
        inputs=[(60, 0.0004, 0.2), (200, 0.0008, 0.25), (500, 0.0004, 0.2), (30, 0.00015, 0.1)],
        further=[(30, 0.0005, 0.3), (150, 0.0006, 0.1)],
        tolerance=0.55,
        slips=[
            Slip(
                "rows counted in place of days",
                "Each row of the table stands for dt days, not for one day.",
                lambda *inputs: 10 * _days_above(*inputs),
            ),
            Slip(
                "the last day over capacity",
                "The question asks how long it lasts, not when it ends.",
                partial(_day_above, max),
            ),
            Slip(
                "the first day over capacity",
                "The question asks how long it lasts, not when it starts.",
                partial(_day_above, min),
            ),
        ],
        hints=[
            'Go through the column with: for I in table["I"]:',
            "Start a total at 0, and add the step, 0.1 days, each time I is above beds.",
        ],
    ),
]
