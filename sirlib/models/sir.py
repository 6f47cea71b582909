"""The SIR model, in continuous time and day by day."""

import math
import warnings
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from sirlib.language import _
from sirlib.models.number_checks import amount, count, fraction, positive
from sirlib.models.solver import MAX_STEPS, simulate

Rate = float | Callable[[float], float]
STEP_ERROR = 0.05  # the share by which long time steps may miss a formula for continuous time


def simulate_sir(
    beta: Rate,
    gamma: Rate,
    S0: float,
    I0: float,
    days: float,
    dt: float = 0.1,
    method: str = "euler",
) -> pd.DataFrame:
    """Solve S' = -βSI, I' = βSI - γI, R' = γI, starting with nobody in R.

    `beta` is per pair of people per day and `gamma` per day; either may be a function of time.
    `method` is "euler" or "accurate". The table has a row every `dt` days.

    >>> slow = simulate_sir(beta=0.0004, gamma=0.2, S0=1000, I0=1, days=50)
    >>> print(f"peak {slow['I'].max():.3f} on day {slow['I'].idxmax()}")
    peak 155.166 on day 34.0
    """
    start = {"S": amount("S0", S0), "I": amount("I0", I0), "R": 0.0}
    beta_at, gamma_at = _over_time("beta", beta), _over_time("gamma", gamma)
    beta0, gamma0 = beta_at(0.0), gamma_at(0.0)
    steady = not (callable(beta) or callable(gamma))
    if not steady and method == "euler" and positive("dt", dt) > 1:
        message = _(
            "dt is {dt:g}, so Euler could step over a change in beta or gamma that lasts a day. "
            'Use dt = 1 or smaller, or method="accurate".'
        )
        raise ValueError(message.format(dt=dt))

    def rates(t: float, S: float, I: float, R: float) -> tuple[float, float, float]:
        infections = (beta0 if steady else beta_at(t)) * S * I
        recoveries = (gamma0 if steady else gamma_at(t)) * I
        return -infections, infections - recoveries, recoveries

    R0, doubt = _r0(beta0 * start["S"], gamma0), ""
    # No disease has an R0 of 50; but β/γ alone looks like one if β is meant for βSI/N.
    if 50 <= R0 < math.inf and beta0 / gamma0 >= 0.3 and start["S"] > 10:
        doubt = _(
            "With beta = {beta:g}, R0 would be {R0:.0f}. Here beta is per pair of people. If yours "
            "is for βSI/N, as in many books, divide it by N: beta = {beta:g} / {N:.10g}."
        ).format(beta=beta0, R0=R0, N=start["S"] + start["I"])
    try:
        table = simulate(rates, start, days, dt, method, steady_rules=steady)
    except ValueError:
        if doubt and method == "euler":  # a smaller step would only hide the mistake
            raise ValueError(doubt) from None
        raise
    if doubt:
        warnings.warn(doubt, stacklevel=2)
    # With rates that change, a measure may already be in force on day 0.
    table.attrs = {"R0" if steady else "Rt at the start": R0, "start": (start["S"], start["I"])}
    return table


def _over_time(name: str, rate: Rate) -> Callable[[float], float]:
    """A rate as a function of time, whose every value is checked."""
    if not callable(rate):
        constant = amount(name, rate)
        return lambda t: constant

    def checked(t: float) -> float:
        value = rate(t)
        if isinstance(value, float | int) and 0 <= value < math.inf:  # the usual case, quickly
            return value
        if value is None:
            message = _("{name}({t:g}) gave nothing back. Make it `return` a rate at any t.")
            raise TypeError(message.format(name=name, t=t))
        return amount(f"{name}({t:g})", value)

    return checked


def row_is_a_day(table: pd.DataFrame, arguments: Mapping[str, Any]) -> bool | None:
    """Whether each row of a student's outbreak is one day, or None if nothing shows it.

    In a day, R rises by `gamma` times I. Where that cannot be checked, `dt` decides.
    """
    gamma = arguments.get("gamma")
    if "I" in table and "R" in table and len(table) > 1 and isinstance(gamma, int | float):
        top = table["I"].iloc[:-1].argmax()
        recovered, in_a_day = np.diff(table["R"])[top], gamma * table["I"].iloc[top]
        if math.isclose(recovered, in_a_day, rel_tol=STEP_ERROR):
            return True
        if recovered < 0.6 * in_a_day:  # deaths or waning would hardly take so many
            return False
        if arguments.get("dt") == 1:  # the two disagree, as when only every seventh row is kept
            return None
    return bool(arguments["dt"] == 1) if "dt" in arguments else None


def _r0(infecting: float, recovering: float) -> float:
    if recovering:
        return infecting / recovering
    return math.inf if infecting else 0.0


def discrete_sir(a: float, b: float, s0: int, i0: int, r0: int = 0) -> pd.DataFrame:
    """An outbreak in whole people and whole days, until nobody is infectious.

    Each day min(floor(a·s·i), s) people are infected and ceil(b·i) recover. `r0` is the number
    immune at the start. The arithmetic is exact, as on paper: 0.28 × 25 rounds up to 7, not 8.

    >>> discrete_sir(a=0.01, b=0.5, s0=148, i0=2)["I"].tolist()
    [2, 3, 5, 9, 16, 27, 41, 51, 47, 33, 20, 11, 5, 2, 1, 0]
    """
    a, b = fraction("a", a), fraction("b", b)
    s, i, r = count("s0", s0), count("i0", i0), count("r0", r0)
    if b == 0 and i:
        message = _("b is 0, so nobody recovers and the outbreak never ends. Use b above 0.")
        raise ValueError(message)
    # At least one person recovers each day; and i shrinks by the share b, once s has stopped.
    reach = i + (s if a * s * i >= 1 else 0)
    if i and min(reach, (1 + math.log1p(b * reach)) / b) > MAX_STEPS:
        message = _(
            "b is {b:g}, so this outbreak could last more than {limit:,} days, which is the "
            "limit. Use a larger b or fewer people."
        )
        raise ValueError(message.format(b=b, limit=MAX_STEPS))
    (a_top, a_bottom), (b_top, b_bottom) = _as_written(a), _as_written(b)
    rows = [(s, i, r)]
    while i:
        infections = min(a_top * s * i // a_bottom, s)
        recoveries = -(-b_top * i // b_bottom)
        s, i, r = s - infections, i + infections - recoveries, r + recoveries
        rows.append((s, i, r))
    table = pd.DataFrame(rows, columns=["S", "I", "R"]).rename_axis("day")
    table.attrs = {"R0": _r0(a * rows[0][0], b), "start": rows[0][:2]}
    return table


def _as_written(number: float) -> tuple[int, int]:
    """The ratio that was meant: 7/25 for 0.28, and 1/3 for 0.333..."""
    simple = Fraction(number).limit_denominator(10**9)
    meant = simple if math.isclose(simple, number, rel_tol=1e-15) else Fraction(str(number))
    return meant.as_integer_ratio()
