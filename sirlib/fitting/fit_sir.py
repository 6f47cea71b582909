"""Two least-squares fits of the SIR model: each checks its counts, and finds their best wave."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sirlib.fitting import observations, sir_waves
from sirlib.fitting.observations import FALL, RISE
from sirlib.fitting.r0_search import ANY_R0, GROWING, BestWave
from sirlib.language import N_, _, note
from sirlib.models.number_checks import Floats, positive

LOG_LENGTHS = np.linspace(math.log(0.1), math.log(3000), 700)  # of the record, in the wave's time
MIDDLES = np.linspace(-0.2, 1.2, 400)  # of the wave, where the record runs from 0 to 1
MOST_NEW_CASES = 1.2  # as a share of N: nobody is infected twice, but counts scatter
NEW_CASES_FIT_TOO = N_(
    "fit_sir took the counts for the number infectious, but they fit as well if they "
    "are new cases, and then R0 is about {R0:.2f}. For new cases, use fit_new_cases."
)


@dataclass(frozen=True, repr=False, eq=False)
class Fit:
    """A fitted model. `fitted` and `residuals` (data minus model) are indexed like the data.

    `R0_range` is a rough 95% interval, too narrow when the counts are very noisy. It allows for
    counting error only, and not for chance in transmission or a wrong model.
    """

    beta: float
    gamma: float
    R0: float
    R0_range: tuple[float, float]
    sum_of_squares: float
    fitted: Any
    residuals: Any

    def __repr__(self) -> str:
        text = _(
            "beta = {beta:.4g}, gamma = {gamma:.4g}, "
            "R0 = {R0:.2f} ({low:.2f} to {high:.2f}, allowing for counting error only)"
        )
        low, high = self.R0_range
        return text.format(beta=self.beta, gamma=self.gamma, R0=self.R0, low=low, high=high)


@dataclass(frozen=True, repr=False, eq=False)
class ScaledFit(Fit):
    """A fit in fractions (N = 1). `scale` is what would be reported if everybody were infected."""

    scale: float
    background: float

    def __repr__(self) -> str:
        text = _("scale = {scale:.4g}, background = {background:.4g}; gamma is assumed, not fitted")
        return f"{super().__repr__()}, {text.format(scale=self.scale, background=self.background)}"


def fit_sir(observed: Any, N: float, I0: float = 1, *, start: Any = None) -> Fit:
    """The β and γ whose SIR curve has the least sum of squares against `observed`.

    `observed` is a Series of the number infectious, indexed by days since `I0` of the `N` people
    were infectious and the rest susceptible. With an index of dates, `start` is that day's date.
    A table with a column I, and S or R, fits those together. Missing counts are left out.
    Counts that do not settle R0, such as those that stop before the peak, raise a ValueError.

    >>> from sirlib import load_data
    >>> fit = fit_sir(load_data("boarding_school")["in_bed"], N=763)
    >>> print(f"{fit.beta * 763:.3f} {fit.gamma:.3f} {fit.R0:.2f}")
    1.669 0.443 3.76
    """
    N, I0 = positive("N", N), positive("I0", I0)
    table = observations.outbreak_table(observed, groups="SIR")
    days = observations.days_since(table.index, start)
    observations.require_possible(table, days, N, I0)
    observations.require_peak(table, FALL)
    shares, columns = days / days[-1], ["SIR".index(name) for name in table]

    def counted(R0: float, log_length: Any) -> Floats:
        return sir_waves.groups(R0, log_length, shares, N, I0)[..., columns]

    def newly_infected(R0: float, log_length: Any) -> Floats:
        before = sir_waves.groups(R0, log_length, shares - np.diff(shares).min(), N, I0)
        return (before - sir_waves.groups(R0, log_length, shares, N, I0))[..., :1]

    best = BestWave(counted, table, ANY_R0, LOG_LENGTHS)
    best.require_sound(FALL)
    if len(columns) == 1 and table["I"].sum() < MOST_NEW_CASES * N:
        rival = BestWave(newly_infected, table, ANY_R0, LOG_LENGTHS, ftol=0.01)  # roughly will do
        if rival.valley.squares < best.valley.tolerated:
            note(_(NEW_CASES_FIT_TOO).format(R0=rival.R0))
    gamma = math.exp(best.place) / days[-1].item() / sir_waves.pace(best.R0, I0 / N)
    return Fit(best.R0 * gamma / (N - I0), gamma, *best.fields())


def fit_new_cases(
    observed: Any,
    infectious_days: float,
    period: float | None = None,
    *,
    background: bool | None = None,
) -> ScaledFit:
    """Fit one wave of new cases, when only an unknown share of them is reported.

    Each count is scale × (the fall in S over `period` days), in a population of fractions.
    R0, the timing and the scale are fitted. Such counts hardly tell γ from R0, so you must assume
    `infectious_days`, 1/γ, and the answer depends on it. Nor do they show who was immune already:
    R0 here is the reproduction number at the start of the wave. The wave is taken to grow from a
    negligible share of the population, which suits a city better than a classroom.

    A steady `background` of other illness is fitted too, if the counts clearly level off above 0
    on both sides of the wave. `background=True` or `False` decides that for yourself.

    With an index of dates, `period` is the shortest gap unless you give it. With an index of
    numbers it is needed (7 for weekly counts), and the shortest gap counts as one period.

    >>> from sirlib import load_data
    >>> season = load_data("japan_influenza")["per_clinic"]
    >>> [round(fit_new_cases(season, infectious_days=T).R0, 2) for T in (2, 5)]
    [1.25, 1.65]
    """
    gamma = 1 / positive("infectious_days", infectious_days)
    table = observations.outbreak_table(observed)
    days, length = observations.periods(table.index, period)
    observations.require_peak(table, FALL, RISE)
    counts = table["I"].to_numpy()

    def reports(R0: float, middle: Any, lifted: bool) -> tuple[Floats, Floats, Floats]:
        new = sir_waves.new_cases(R0, gamma * (days - middle * days[-1]), gamma * length)
        return sir_waves.reported(new, counts, lifted)

    def fit(lifted: bool) -> tuple[BestWave, float, float]:
        def model(R0: float, middle: Any) -> Floats:
            return reports(R0, middle, lifted)[0][..., None]

        wave = BestWave(model, table, GROWING, MIDDLES, hidden=1 + lifted)
        _curve, scale, level = reports(wave.R0, wave.place, lifted)
        return wave, scale.item(), level.item()

    best, scale, level = fit(True if background is None else bool(background))
    if background is None:
        plain, plain_scale, _zero = fit(False)
        levels_off = min(counts[:3].mean(), counts[-3:].mean()) > level / 3 > 0
        if not levels_off or plain.valley.squares <= best.valley.tolerated:
            best, scale, level = plain, plain_scale, 0.0
        elif counts[-3:].mean() > (level + counts.max()) / 2:
            plain.require_sound(FALL, RISE)  # a noisy rise can pass for half a wave on a background
    best.require_sound(FALL, RISE)
    return ScaledFit(best.R0 * gamma, gamma, *best.fields("new cases"), scale, level)
