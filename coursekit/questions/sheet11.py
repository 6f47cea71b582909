"""Sheet 11: beyond SIR."""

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

_IMMUNE = 1 - 0.3 - 0.02  # R in 11.2, which is 1 - S - I
_A_TO_B, _EXTRA_BETA = 98 / 2, 0.45 - 0.3  # the variants of 11.5


def _newborn_rates(
    S: float,
    I: float,
    R: float,
    beta: float,
    gamma: float,
    mu: float,
    v: float,
    *,
    arrivals: Callable[[float, float, float], tuple[float, float]] | None = None,
    all_die: bool = True,
) -> list[float]:
    """SIR with births, deaths and vaccination at birth.

    Each option makes a slip. `arrivals(S, mu, v)` gives other flows into S and into R.
    """
    susceptible, vaccinated = arrivals(S, mu, v) if arrivals else ((1 - v) * mu, v * mu)
    dying = mu if all_die else 0
    return [
        susceptible - beta * S * I - mu * S,
        beta * S * I - gamma * I - dying * I,
        vaccinated + gamma * I - dying * R,
    ]


def _waves(
    latent_days: float, beta: float, gamma: float, immune_days: float, *, dt: float = 1, method: str
) -> pd.DataFrame:
    def rates(t: float, S: float, E: float, I: float, R: float) -> list[float]:
        infections, onsets = beta * S * I, E / latent_days
        recoveries, losses = gamma * I, R / immune_days
        return [losses - infections, infections - onsets, onsets - recoveries, recoveries - losses]

    start = {"S": 0.999, "E": 0, "I": 0.001, "R": 0}
    return simulate(rates, start, 1500, steady_rules=True, dt=dt, method=method)


def _seirs(name: str, latent_days: float, immune_days: float = 180) -> Curve:
    run = partial(_waves, latent_days, 0.25, 0.1, immune_days)
    return simulated(name, "S", run, called=str(latent_days))


QUESTIONS: list[Question] = [
    Function(
        id="11.1",
        name="newborn_rates",
        points=2,
        reference=_newborn_rates,
        inputs=[(0.5, 0.1, 0.4, 0.6, 0.2, 0.01, 0.8), (0.25, 0.05, 0.7, 1.5, 0.1, 0.02, 0.3)],
        further=[(0.1, 0.02, 0.88, 1.2, 0.08, 0.005, 0.95), (0.7, 0.2, 0.1, 0.3, 0.25, 0.03, 0.4)],
        relative=1e-6,
        slips=[
            Slip(
                "the vaccinated babies lost",
                "The babies who do not enter S must enter another group.",
                partial(_newborn_rates, arrivals=lambda S, mu, v: ((1 - v) * mu, 0)),
            ),
            Slip(
                "the vaccinated babies counted twice",
                "A baby who enters R does not enter S as well.",
                partial(_newborn_rates, arrivals=lambda S, mu, v: (mu, v * mu)),
            ),
            Slip(
                "v and 1 - v swapped",
                "v is the fraction of babies who are protected.",
                partial(_newborn_rates, arrivals=lambda S, mu, v: (v * mu, (1 - v) * mu)),
            ),
            Slip(
                "no deaths in I and R",
                "People in every group die at the rate μ.",
                partial(_newborn_rates, all_die=False),
            ),
            Slip(
                "everybody in S vaccinated",
                "Only babies are vaccinated. v is a share of the births, not a rate of leaving S.",
                partial(_newborn_rates, arrivals=lambda S, mu, v: (mu - v * S, v * S)),
            ),
        ],
        hints=[
            "Start from the lesson's three equations with μ. Only the arrow of births changes.",
            "Births come at the rate μ. How much of that goes to R, and how much is left for S?",
            "When S + I + R = 1, your three rates should add up to 0.",
        ],
    ),
    Value(
        id="11.2",
        name="days_of_immunity",
        points=2,
        reference=7 * _IMMUNE / 0.02,
        tolerance=0.55,
        slips=[
            Slip("S in place of R", "It is the people in R who lose immunity.", 7 * 0.3 / 0.02),
            Slip(
                "the infectious counted as immune",
                "R is what is left when both S and I are taken from 1.",
                7 * (1 - 0.3) / 0.02,
            ),
            Slip(
                "the rate in place of the time",
                "ω is a rate, per day. The average stay in R is 1/ω.",
                0.02 / 7 / _IMMUNE,
            ),
            Slip(
                "7 used as γ",
                "7 days is the infectious period. The rate γ is one divided by that.",
                _IMMUNE / 7 / 0.02,
            ),
            Slip(
                "the infectious period left out",
                "That is how many times longer people stay in R than in I. Turn it into days.",
                _IMMUNE / 0.02,
            ),
        ],
        hints=[
            "What fraction of the population is in R?",
            "In a steady state, the flow into R equals the flow out of R. Solve that for ω.",
        ],
    ),
    Drawing(
        id="11.3",
        name="draw_seirs",
        points=2,
        shows=[_seirs("a latent period of 2 days", 2), _seirs("a latent period of 20 days", 20)],
        x=Axis("days"),
        y=Axis("fraction"),
        legend=True,
        slips=[
            Slip(
                "nobody returns to S",
                "Those who lose their immunity leave R and join S. Add that flow to the rate of S.",
                _seirs("", 2, math.inf),
            )
        ],
        hints=[
            "Draw the four boxes. Take the lesson's SEIR model, and add one arrow from R to S.",
            "Copy the shape of the lesson's fading function, with the latent period as argument.",
            'Call it twice, and draw each with plt.plot(table["S"], label=...).',
        ],
    ),
    Written(
        id="11.4",
        name="what_survives",
        points=2,
        hints=[
            "Compare the timing of your two curves, and then their levels on the last day.",
            "Write out E' = 0 and I' = 0. Both contain σE, so use one to remove it from the other.",
        ],
    ),
    Value(
        id="11.5",
        name="days_to_overtake",
        points=2,
        reference=math.log(_A_TO_B) / (_EXTRA_BETA * 0.6),
        tolerance=0.8,  # so that day 44, the first whole day with B ahead, is right too
        slips=[
            Slip(
                "S left out",
                "Both variants can only infect the susceptible, and S is not 1 here.",
                math.log(_A_TO_B) / _EXTRA_BETA,
            ),
            Slip(
                "B's own growth rate",
                "A changes too. Use the rate at which the ratio B/A grows.",
                math.log(_A_TO_B) / (0.45 * 0.6 - 0.2),
            ),
            Slip(
                "log10 in place of ln",
                "To undo exp, use the natural logarithm, np.log.",
                math.log10(_A_TO_B) / (_EXTRA_BETA * 0.6),
            ),
            Slip(
                "the doubling time",
                "One doubling is not enough. By what factor must B/A grow to reach 1?",
                math.log(2) / (_EXTRA_BETA * 0.6),
            ),
            *(
                Slip(
                    "B's share grown from 2% to 50%",
                    "A changes too, and so does the total. It is the ratio B/A that grows "
                    "exponentially, from 2/98 to 1.",
                    math.log(50 / 2) / rate,
                )
                for rate in (0.45 * 0.6 - 0.2, _EXTRA_BETA * 0.6)
            ),
        ],
        hints=[
            "What is the ratio B/A today, and what is it when B is as common as A?",
            "The ratio grows like exp(rate × t), and the lesson gives the rate. Solve for t.",
        ],
    ),
    Value(
        id="11.6",
        name="R0_with_latency",
        points=2,
        level="challenge",
        reference=(1 + 0.2 * 4) * (1 + 0.2 * 5),
        tolerance=0.05,
        slips=[
            Slip(
                "the latent period left out",
                "That is the SIR formula. Use the equation for E as well as the one for I.",
                1 + 0.2 * 5,
            ),
            Slip(
                "the two periods added",
                "That treats people in E as infectious. Keep E and I as separate groups.",
                1 + 0.2 * 9,
            ),
            Slip(
                "β in place of R0",
                "You have found β. One step is left: R0 = β/γ.",
                (1 + 0.2 * 4) * (0.2 + 0.2),
            ),
            Slip(
                "the periods used as rates",
                "4 and 5 are times in days. σ and γ are one divided by them.",
                (1 + 0.2 / 4) * (1 + 0.2 / 5),
            ),
        ],
        hints=[
            "The two equations become λE = βI - σE and λI = σE - γI.",
            "Solve the second for E, and put the result into the first. Then I cancels.",
            "That leaves β in terms of λ, σ and γ. Each rate is one divided by its period.",
        ],
    ),
]
