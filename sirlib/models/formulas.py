"""Results that need no simulation. Each gives a number for a number, an array for an array."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sirlib.language import _
from sirlib.models.number_checks import amount, amounts, as_given, finite, fractions, positive


def repeated_doses(t: ArrayLike, dose: float, k: float, interval: float) -> Any:
    """The drug level at time `t`, with a dose at t = 0, `interval`, 2·`interval`, ...

    Each dose adds `dose` at once, and the level decays as exp(-kt); `k` is per unit of `t`.
    At a dosing instant the level is the one just after the dose, and before t = 0 it is 0.

    >>> repeated_doses([0, 8, 16], dose=100, k=np.log(2) / 6, interval=8).round(3).tolist()
    [100.0, 139.685, 155.434]
    """
    times = finite("t", t)
    dose, k, interval = amount("dose", dose), amount("k", k), positive("interval", interval)
    # The nudge counts t = 0.3 as three intervals of 0.1, though 0.3 / 0.1 is 2.999... in floats.
    doses = np.maximum(np.floor(times / interval * (1 + 1e-13)) + 1, 0)
    since_last = np.maximum(times - (doses - 1) * interval, 0)
    series = np.expm1(-k * interval * doses) / np.expm1(-k * interval) if k else doses
    return as_given(dose * series * np.exp(-k * since_last))


def herd_immunity_threshold(R0: ArrayLike) -> Any:
    """The fraction immune at which an outbreak cannot grow: 1 - 1/R0, and 0 for R0 ≤ 1.

    >>> herd_immunity_threshold(2.5)
    0.6
    """
    above = np.maximum(amounts("R0", R0), 1)
    return as_given((above - 1) / above)


def final_size(R0: ArrayLike) -> Any:
    """The fraction z ever infected, from 1 - z = exp(-R0·z), when the first case is negligible.

    >>> round(final_size(2), 6), final_size(0.9)
    (0.796812, 0.0)
    """
    above = np.maximum(amounts("R0", R0), 1)
    # Halving between two known bounds stays accurate just above R0 = 1, where the closed form
    # with Lambert's W loses its digits.
    low, high = (above - 1) / above, np.minimum(2 * (above - 1), 1)
    for _halving in range(55):  # a float has 53 binary digits
        z = (low + high) / 2
        too_small = z < -np.expm1(-above * z)
        low, high = np.where(too_small, z, low), np.where(too_small, high, z)
    return as_given(low)


def r0_from_final_size(z: ArrayLike) -> Any:
    """R0 = -ln(1 - z)/z, from the fraction `z` ever infected.

    Every R0 up to 1 has z = 0, so for z = 0 the answer, 1, is only an upper limit.

    >>> round(r0_from_final_size(0.796812), 4)
    2.0
    """
    sizes = fractions("z", z)
    if (sizes == 1).any():
        raise ValueError(_("z is 1, but no finite R0 infects everybody. Use a fraction below 1."))
    return as_given(np.divide(-np.log1p(-sizes), sizes, out=np.ones_like(sizes), where=sizes > 0))


def peak_fraction(R0: ArrayLike) -> Any:
    """The fraction infectious at the peak: 1 - (1 + ln R0)/R0, and 0 for R0 ≤ 1.

    >>> round(peak_fraction(2), 4)
    0.1534
    """
    above = np.maximum(amounts("R0", R0), 1)
    return as_given((above - 1 - np.log(above)) / above)
