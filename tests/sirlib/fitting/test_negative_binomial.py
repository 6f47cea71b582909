"""The scatter of counts, estimated from samples whose true scatter is known."""

import numpy as np
import pytest

from sirlib.fitting.negative_binomial import likeliest_k


@pytest.mark.parametrize("size", [2, 3, 50])
def test_k_allows_for_the_means_that_were_fitted(size):
    """Counts scatter round their own average with (size - 1)/size of the true variance (Bessel).

    For large counts the variance is m²/k, so without a correction pairs would give twice the k.
    """
    k, mean, groups = 50, 100_000, 6000 // size
    counts = np.random.default_rng(0).negative_binomial(k, k / (k + mean), (groups, size))
    fitted = counts.mean(axis=1).repeat(size)
    # The standard error is at most √(2/3000), or 2.6%, and the values tried are 11% apart.
    assert likeliest_k(counts.ravel(), fitted, unknowns=groups) == pytest.approx(k, rel=0.15)
