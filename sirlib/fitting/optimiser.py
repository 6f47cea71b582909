"""The one fitter. It knows no model: only `misses(point)`, whose sum of squares it makes small.

SciPy takes a second to load, so each function imports what it needs.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from sirlib.models.number_checks import Floats

Misses = Callable[[Floats], Floats]


class Minimum:
    """Where a search came to rest. `hidden` counts unknowns that `misses` works out for itself."""

    def __init__(self, result: Any, hidden: int) -> None:
        from scipy.special import stdtrit

        self.point, self.misses, self.slopes = result.x, result.fun, result.jac
        self.converged = result.success and not result.active_mask.any()
        spare = len(self.misses) - len(self.point) - hidden
        self.squares = 2 * result.cost
        self.variance = max(self.squares / spare, 1e-12)  # of one miss
        self.t = float(stdtrit(spare, 0.975))  # so many standard errors make a 95% range
        self.tolerated = self.squares + self.t**2 * self.variance  # a rival below this fits as well

    def margins(self) -> Floats:
        """Half the width of each 95% range, if the model were a straight line near this point.

        It is the wider of two. The usual formula takes the scatter to be equal everywhere. The
        jackknife, which leaves out each observation in turn, does not.
        """
        u, sizes, vt = np.linalg.svd(self.slopes, full_matrices=False)
        influence = (u / np.maximum(sizes, 1e-30)) @ vt  # of each observation on each unknown
        left_out = self.misses / np.maximum(1 - (u**2).sum(axis=1), 1e-6)
        usual, jackknife = self.variance * (influence**2).sum(axis=0), left_out**2 @ influence**2
        return np.asarray(self.t * np.sqrt(np.maximum(usual, jackknife)))


def search(misses: Misses, starts: Iterable[Any], hidden: int = 0, **options: Any) -> list[Minimum]:
    """The minima found from these starts, best first. `options` are SciPy's; the box is 0 to 1."""
    from scipy.optimize import least_squares

    usual = {"bounds": (0, 1), "x_scale": "jac", "ftol": 1e-3, "gtol": 1e-12, "max_nfev": 60}
    with np.errstate(all="ignore"):  # level ground makes SciPy divide by zero, and then stop
        results = [least_squares(misses, start, **usual | options) for start in starts]
    valleys: list[Minimum] = []
    for result in sorted(results, key=lambda result: result.cost):
        if all(np.abs(result.x - other.point).max() > 0.02 for other in valleys):
            valleys.append(Minimum(result, hidden))
    return valleys


def scan(misses: Misses, values: Floats) -> tuple[float, float]:
    """The least sum of squares over evenly spaced values of one unknown, and the value there."""
    for _round in range(3):  # each looks more closely, beside the best of the round before
        batches = np.array_split(values[:, None], 1 + len(values) // 50)  # to spare memory
        sums = np.concatenate([(misses(batch) ** 2).sum(-1) for batch in batches])
        best, step = values[sums.argmin()], values[1] - values[0]
        values = np.linspace(best - step, best + step, 21)
    return sums.min(), best


def refit(misses: Misses, point: Floats, held: list[int]) -> Floats:
    """The best point near this one that keeps the coordinates in `held`."""
    free = np.delete(np.eye(len(point)), held, axis=0)  # a row for each of the others

    def moved(others: Floats) -> Floats:
        return np.where(free.any(axis=0), others @ free, point)

    if not len(free) or not held:
        return point
    return moved(search(lambda x: misses(moved(x)), [free @ point], ftol=3e-3)[0].point)


def profile(misses: Misses, valleys: list[Minimum], allowance: float) -> Floats:
    """Points in the unit box whose sum of squares is within `allowance` of the best.

    Each unknown in turn is pushed both ways, with the others fitted again at every step, until
    the allowance is used up or the box ends. So the points reach both ends of every range.
    """

    def used(point: Floats) -> float:  # from 0 to 1, and about proportional to the distance
        return math.sqrt(max((misses(point) ** 2).sum() - valleys[0].squares, 0) / allowance)

    def push(here: Floats, held: int, step: float) -> Iterable[Floats]:
        slope = np.eye(len(here))[held]  # how the others have moved with this one
        for _attempt in range(40):
            if here[held] == (step > 0):
                return
            ahead = refit(misses, np.clip(here + step * slope, 0, 1), [held])
            before, after = used(here), used(ahead)
            if after > 1.3:  # too far past the end to tell where it is
                step *= max((1.1 - before) / (after - before), 0.1)
            elif after > 1:
                yield here + (ahead - here) * (1 - before) / (after - before)
                return
            else:
                yield ahead
                slope, here = (ahead - here) / (ahead[held] - here[held] or step), ahead
                slope[held] = 1
                step *= min((1.1 - after) / max(after - before, 1e-9), 2)

    rivals = [valley.point for valley in valleys if used(valley.point) < 1]
    points = list(rivals)
    for held, step in enumerate(np.clip(valleys[0].margins() / 2, 1e-7, 0.05)):
        points += push(min(rivals, key=lambda x: x[held]), held, -step)
        points += push(max(rivals, key=lambda x: x[held]), held, step)
    return np.array(points)
