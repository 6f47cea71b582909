"""One test of a fit's misses: could they be independent counting errors?

Running totals, moving means and a wrong curve all make neighbouring misses alike. The test weighs
how much likelier the misses are if neighbours share their errors, and then finds how often
independent errors would look as suspicious.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sirlib.fitting import negative_binomial
from sirlib.fitting.observed import Observed
from sirlib.models.number_checks import Floats

Whole = NDArray[np.intp]

DRAWS = 2000  # records of independent errors to compare with, the same ones each time
FEWEST, MOST = 8, 200  # a shorter record has no long stretches, and a longer one is thinned
TINY = 1e-4  # of the largest measurement: misses below this are the solver's


def chance(observed: Observed, means: Floats, slopes: Floats, k: float) -> float:
    """The share of honest records whose misses would be as alike as these.

    `means` are the best curve's values, and `slopes` say how each unknown moves the fit's misses.
    """
    gaps = observed.seen - means
    if len(gaps) < FEWEST:
        return 1.0
    if observed.counted:
        misses, factors = negative_binomial.plain_misses(observed.seen, means, k)
        # Misses well inside Poisson's scatter do no harm, unless the data may be running totals.
        harmless = 0.5 if observed.rises else 0.2
        if np.mean(misses**2) < harmless**2 or abs(gaps).max() < 0.75:  # or mere rounding
            return 1.0
    else:
        units = observed.units[observed.columns]
        if np.mean((gaps / units) ** 2) < TINY**2:
            return 1.0
        factors = _evening_out(gaps / units, means / units, observed.columns)
        misses = factors * gaps / units
    rows = observed.columns.argsort(kind="stable")[:: math.ceil(len(gaps) / MOST)]
    return _chance(misses[rows], (slopes * factors[:, None])[rows], observed.columns[rows])


def _evening_out(gaps: Floats, means: Floats, columns: Whole) -> Floats:
    """Factors that give measurements about the same scatter. Each column has its own.

    The scatter is taken to lie half way between an even one, and one that grows with the value.
    """
    factors = (abs(means) + 0.02) ** -0.5
    variances = np.bincount(columns, (factors * gaps) ** 2)[columns] / np.bincount(columns)[columns]
    return np.asarray(factors / np.sqrt(variances + 1e-24))


def _chance(misses: Floats, slopes: Floats, columns: Whole) -> float:
    """The same, for misses of even scatter, in order of time within each of the `columns`."""
    from scipy.linalg import null_space

    free = null_space(slopes.T)  # the fit has taken up whatever part of the errors it could
    records = np.vstack([misses, np.random.RandomState(0).normal(size=(DRAWS, len(misses)))]) @ free
    records /= np.maximum(np.linalg.norm(records, axis=1, keepdims=True), 1e-300)
    evidence = []
    for sharing in _ways_to_share(columns):
        sizes, directions = np.linalg.eigh(free.T @ sharing @ free)
        squares = (records @ directions) ** 2 @ (1 / sizes)
        evidence.append(-(len(sizes) * np.log(squares + 1e-300) + np.log(sizes).sum()) / 2)
    suspicion = np.logaddexp.reduce(evidence)
    return float(np.mean(suspicion[1:] >= suspicion[0] - 1e-9))


def _ways_to_share(columns: Whole) -> list[Floats]:
    """The covariance of the errors of 7-day means, of running totals, and of a wrong curve."""
    places, own = np.arange(len(columns)), np.eye(len(columns))
    apart = np.where(columns[:, None] == columns, abs(places[:, None] - places), np.inf)
    bend = np.bincount(columns)[columns] / 3
    return [
        np.maximum(1 - apart / 7, 0) + 0.01 * own,
        0.9**apart,
        3 * np.exp(-((apart / bend) ** 2)) + own,
    ]
