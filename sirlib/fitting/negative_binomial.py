"""Counting error. A count with the mean m has the variance m + m²/k: a huge k is Poisson."""

import numpy as np

from sirlib.models.number_checks import Floats

STRAY = 0.01  # is added to each mean, so that one stray case does not rule out a whole curve


def misses(counts: Floats, means: Floats, k: float) -> Floats:
    """Deviance residuals, whose least sum of squares is the greatest likelihood."""
    from scipy.special import xlog1py

    means = np.maximum(means, 0) + STRAY
    gap = counts - means
    deviance = 2 * (xlog1py(counts, gap / means) - xlog1py(counts + k, gap / (means + k)))
    return np.asarray(np.sign(gap) * np.sqrt(np.maximum(deviance, 0)))


def plain_misses(counts: Floats, means: Floats, k: float) -> tuple[Floats, Floats]:
    """Misses in standard deviations, and the factors that give their slopes from those of `misses`.

    These average 0 however small the mean is, which deviance residuals do not.
    """
    raised = np.maximum(means, 0) + STRAY
    plain = (counts - raised) / np.sqrt(raised + raised**2 / k)
    ones = np.ones(len(plain))
    return plain, np.divide(misses(counts, means, k), plain, out=ones, where=abs(plain) > 1e-3)


def likeliest_k(counts: Floats, means: Floats, unknowns: int) -> float:
    """The likeliest k, lowered since a fitted curve is closer to the counts than the true one."""
    from scipy.stats import nbinom

    k = np.geomspace(0.05, 1e8, 200)[:, None]
    likelihood = nbinom.logpmf(counts, k, k / (k + np.maximum(means, 0) + STRAY)).sum(axis=1)
    return float(k[likelihood.argmax(), 0] * (1 - unknowns / len(counts)))


def limit(best: Floats, furthest: Floats, k: Floats, share: float) -> Floats:
    """The count that this `share` of counts stay below, when the mean may be up to `furthest`."""
    from scipy.stats import nbinom

    best, furthest = np.maximum(best, 0), np.maximum(furthest, 0)
    count = nbinom.ppf(share, k, k / (k + furthest + STRAY))
    # Independent errors add like the sides of a right triangle. Square roots even out the skew.
    reach = np.hypot(furthest**0.5 - best**0.5, count**0.5 - furthest**0.5)
    return np.asarray(np.round(np.maximum(best**0.5 + np.sign(share - 0.5) * reach, 0) ** 2))
