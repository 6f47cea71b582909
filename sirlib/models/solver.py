"""The one Euler stepper and the one SciPy wrapper behind every compartment model."""

import inspect
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stdout, suppress
from functools import cache
from itertools import chain, repeat
from struct import Struct
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sirlib.language import N_, _
from sirlib.models.number_checks import Floats, amount, finite, positive

MAX_STEPS = 10_000_000

Rates = Callable[..., Sequence[float]]
_CHECK_THE_SIGNS = N_(
    "Check the signs in the model: nobody can leave a group that is empty, so a flow of 10 a day "
    "from S should be min(10, S)."
)


def simulate(
    rates: Rates,
    start: Mapping[str, float],
    days: float,
    dt: float = 0.1,
    method: str = "euler",
    *,
    allow_negative: bool = False,
    steady_rules: bool = False,
) -> pd.DataFrame:
    """Follow any compartment model from t = 0 to t = `days`, with a row every `dt`.

    `start` names the groups and gives their sizes. `rates(t, *groups)` returns how fast each
    group changes per unit of time, in the same order.

    `method="euler"` takes steps y + dt·y'. `method="accurate"` lets SciPy choose the steps, always
    shorter than `dt` and at most half a day, so it sees any change that lasts as long as `dt`.
    `steady_rules=True` promises that `rates` does not depend on `t`, and lifts that limit. A group
    that falls below zero is an error, unless `allow_negative=True`.

    >>> table = simulate(lambda t, y: [-y], {"y": 1}, days=1, dt=0.1)
    >>> print(round(table["y"].loc[1], 10))
    0.3486784401
    """
    if method not in ("euler", "accurate"):
        message = _('method is {method!r}. Choose "euler" or "accurate".')
        raise ValueError(message.format(method=method))
    if not isinstance(start, Mapping) or not start:
        message = _('start must name the groups and their sizes, as in {"S": 1000, "I": 1}.')
        raise TypeError(message)
    names = list(start)
    check: Callable[[str, Any], Any] = finite if allow_negative else amount
    state = [float(check(f"start[{name!r}]", start[name])) for name in names]
    days, dt = amount("days", days), positive("dt", dt)
    times = _times(days, dt)
    rates = _tried_once(rates, state, names)

    run = _Run(rates, state, days, dt, -math.inf if allow_negative else 0.0, steady_rules)
    values = run.solve(method)
    if fault := _fault(values, names, times, run.floor):
        raise ValueError(_Later(lambda: f"{fault} {_remedy(run, method, values)}"))
    return pd.DataFrame(values, index=pd.Index(times, name="t"), columns=names, copy=False)


class _Run(NamedTuple):
    """All that a solver needs. No group may fall below `floor`."""

    rates: Rates
    state: list[float]
    days: float
    dt: float
    floor: float
    steady_rules: bool

    def solve(self, method: str) -> Floats | None:
        times = _times(self.days, self.dt)
        if method == "euler":
            return _euler(self.rates, self.state, times, self.dt, self.floor)
        longest_step = 0 if self.steady_rules else min(0.9 * self.dt, 0.5)
        return _accurate(self.rates, self.state, times, longest_step)

    def works(self, method: str, dt: float) -> bool:
        with suppress(Exception), redirect_stdout(None):  # the student's code may raise or print
            values = self._replace(dt=dt).solve(method)
            return values is not None and bool((np.isfinite(values) & (values >= self.floor)).all())
        return False


def _fault(values: Floats | None, names: list[str], times: Floats, floor: float) -> str:
    if values is None:
        return _("The accurate solver could not follow this model.")
    if (bad := values < floor).any():
        message = _("The group {name} fell below zero, to {size:.3g}, at t = {t:g}.")
    elif (bad := ~np.isfinite(values)).any():
        message = _("{name} became {size} at t = {t:g}.")
    else:
        return ""
    row, column = np.argwhere(bad)[0]
    return message.format(name=names[column], size=values[row, column], t=times[row])


def _times(days: float, dt: float) -> Floats:
    """0, dt, 2·dt, ... and `days` itself, rounded so that `table.loc[0.3]` finds its row."""
    steps = days / dt * (1 - 1e-12)
    if steps > MAX_STEPS:
        message = _(
            "days = {days:g} with dt = {dt:g} needs {steps:,.0f} steps, and the limit is "
            "{limit:,}. Use fewer days or a larger dt."
        )
        raise ValueError(message.format(days=days, dt=dt, steps=steps, limit=MAX_STEPS))
    times = np.arange(math.ceil(steps) + 1, dtype=np.float64)
    times *= dt
    times = times.round(13 - math.ceil(math.log10(days or 1)))
    times[-1] = days
    return times


def _tried_once(rates: Rates, state: list[float], names: list[str]) -> Rates:
    """Call `rates` once to check what it returns. A lone group's rate may be a bare number."""
    call = f"rates(t, {', '.join(map(str, names))})"
    if not callable(rates):
        message = _("rates must be a function {call}. Give its name without brackets.")
        raise TypeError(message.format(call=call))
    signature = inspect.signature(rates)
    mismatch = _(
        "The function takes ({taken}), but the starting values call for {call}. The time comes "
        "first, then each group by itself, in the same order; and each needs a starting value."
    ).format(taken=", ".join(signature.parameters), call=call)
    try:
        taken = list(signature.bind(0.0, *state).arguments)
    except TypeError:
        raise TypeError(mismatch) from None
    # SciPy's odeint has the time last, as in rates(y, t).
    meant = {"t": "", "time": ""} | {str(n).lower(): n for n in names} | {n: n for n in names}
    if any(meant.get(name, own) != own for name, own in zip(taken[1:], names, strict=False)):
        raise ValueError(mismatch)
    first = rates(0.0, *state)
    if first is None or np.size(first) != len(state):
        message = _("{call} returned {result!r}. End it with `return` and one rate for each group.")
        raise ValueError(message.format(call=call, result=first))
    if finite(call, first).ndim == 0:
        return lambda t, y: [rates(t, y)]  # type: ignore[list-item]
    return rates


def _euler(rates: Rates, state: list[float], times: Floats, dt: float, floor: float) -> Floats:
    """A row for each time; it stops after the first row that has a value below `floor`."""
    pack, state, fell = Struct(f"{len(state)}d").pack, list(state), False
    rows, full = bytearray(pack(*state)), len(times) - 2
    # The last step is shorter when `days` is not a multiple of `dt`.
    lengths = chain(repeat(dt, full), [float(times[-1]) - dt * full])
    steps = zip(times.data[:-1], lengths, strict=False)
    if len(state) == 3:  # the same steps spelt out, which halves a slider's wait for SIR
        x, y, z = state
        for t, h in steps:
            dx, dy, dz = rates(t, x, y, z)
            x, y, z = x + h * dx, y + h * dy, z + h * dz
            rows += pack(x, y, z)
            if x < floor or y < floor or z < floor:
                break
    else:
        for t, h in steps:
            for group, rate in enumerate(rates(t, *state)):  # twice as quick as a comprehension
                size = state[group] = state[group] + h * rate
                if size < floor:
                    fell = True
            rows += pack(*state)
            if fell:
                break
    return np.frombuffer(rows).reshape(-1, len(state))


class _Later:
    """A message that takes work, and is written only when shown. A fit ignores hundreds."""

    def __init__(self, write: Callable[[], str]) -> None:
        self.write = cache(write)

    def __repr__(self) -> str:
        return self.write()


def _remedy(run: _Run, method: str, values: Floats | None) -> str:
    """Another step or method is advised only after it has been tried, and has worked."""
    fell = values is not None and (values < run.floor).any()
    if method == "accurate" and fell:
        return _(_CHECK_THE_SIGNS)
    step = _euler_step_that_works(run)
    if method == "accurate" and step:
        return _(
            "If it has a rule that keeps switching on and off, such as `if I > 50`, use "
            'method="euler" with dt = {step:g}. If not, a group may grow without limit.'
        ).format(step=step)
    accurate = method == "euler" and run.works("accurate", run.dt)
    if not step and not accurate:
        explodes = _("A group may grow without limit: check the rates' signs, sizes and divisions.")
        return f"{_('No other step or method helps.')} {_(_CHECK_THE_SIGNS) if fell else explodes}"
    advice = [_("The step dt = {dt:g} is too large for these rates.").format(dt=run.dt)]
    if (step or 0) <= 0.02 and len(run.state) > 1:  # an outbreak needs no steps of half an hour
        advice.insert(0, _("These rates are very fast: should βSI be divided by the population N?"))
    if step:
        both = N_('Use dt = {step:g} or smaller, or method="accurate".')
        advice.append(
            _(both if accurate else N_("Use dt = {step:g} or smaller.")).format(step=step)
        )
    else:
        advice.append(_('Use method="accurate".'))
    return " ".join(advice)


def _euler_step_that_works(run: _Run) -> float | None:
    """`dt` itself, or the longest round step below it."""
    days, dt = run.days, run.dt
    shortest = days / min(MAX_STEPS, max(1e6, 10 * days / dt))  # a million steps take a second
    top = math.ceil(math.log10(min(dt, days)))
    steps = [float(f"{digit}e{top - n}") for n in range(1, 9) for digit in (5, 2, 1)]
    tried = [dt, *(step for step in steps if shortest <= step < dt)]
    return next((step for step in tried if run.works("euler", step)), None)


def _accurate(
    rates: Rates, state: list[float], times: Floats, longest_step: float
) -> Floats | None:
    """None if the solver gives up. A `longest_step` of 0 sets no limit."""
    from scipy.integrate import ODEintWarning, odeint  # SciPy takes a second to load

    if longest_step and times[-1] > MAX_STEPS / 2:
        message = _("days is {days:g}, and the limit is {limit:,}. Use fewer.")
        raise ValueError(message.format(days=times[-1], limit=MAX_STEPS // 2))

    def solve(slopes: Any, tolerance: float, first_step: float = 0) -> Floats | None:
        most = 20_000 + int(4 * min(np.diff(times).max(initial=0), MAX_STEPS))
        steps = {"h0": first_step, "hmax": longest_step, "mxstep": most}
        try:
            with warnings.catch_warnings(action="error", category=ODEintWarning):
                values = odeint(slopes, state, times, rtol=1e-11, atol=tolerance, **steps)
        except ODEintWarning:
            return None
        values[(values < 0) & (values > -1e6 * tolerance)] = 0  # zero, within the tolerance
        return values

    def plain(y: Floats, t: float) -> Sequence[float]:
        return rates(t, *y.tolist())

    def deep(y: Floats, t: float) -> Sequence[float]:
        return rates(t, *(size if abs(size) > 1e-275 else 0.0 for size in y.tolist()))

    smallest = min((abs(y) for y in state if y), default=1.0)
    values = solve(plain, 1e-40 * smallest)
    if values is None:  # so fine a tolerance cannot cross a sudden flow into an empty group
        values = solve(plain, 1e-11 * smallest)
    elif (np.diff((abs(values) < 1e-30 * smallest).astype(int), axis=0) > 0).any():
        # A group has all but vanished. How far I sinks decides when the next wave comes, so
        # follow it down as far as floats go. SciPy's own first step would overflow.
        deeper = solve(deep, 1e-280, first_step=1e-100)
        values = values if deeper is None else deeper
    return values
