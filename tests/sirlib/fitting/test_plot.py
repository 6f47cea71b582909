"""`fit.plot()` draws the fit's own numbers."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from sirlib import fit_model
from sirlib.language import speaking

DAYS = np.arange(13)
WOBBLE = np.array([0, 3, -2, 1, -3, 2, 0, -1, 3, -2, 1, 0, 2])


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    plt.close("all")


def heights(axes, marker):
    return [list(line.get_ydata()) for line in axes.lines if line.get_marker() == marker]


@pytest.mark.parametrize("times", [DAYS, pd.date_range("2021-05-01", periods=13)])
@pytest.mark.parametrize("kind", ["counts", "new cases", "running total", "measurements"])
def test_data_curve_band_and_residuals_are_drawn(kind, times):
    def model(a):
        return pd.Series(a * DAYS, times)

    data = (model(20).diff() if kind == "new cases" else model(20)).add(WOBBLE).iloc[1:]
    fit = fit_model(model, data.iloc[:8], observed_is=kind, a=(1, 99))
    fit.plot(data)
    top, below = plt.gcf().axes
    assert plt.gca() is top and top.get_ylabel() and below.get_xlabel()
    assert heights(top, "o") == [list(data[:8])] and heights(top, "x") == [list(data[8:])]
    assert heights(top, "None") == [list(fit.band["best"])]
    assert top.collections[0].get_paths()[0].vertices[:, 1].max() == fit.band["high"].max()
    misses = fit.residuals.diff() if kind == "running total" else fit.residuals
    assert heights(below, "o")[0] == pytest.approx(list(misses), nan_ok=True)


def test_each_column_has_its_own_panels_in_the_language_of_the_notebook():
    def model(a):
        return pd.DataFrame({"S": 500 - a * DAYS, "I": a * DAYS})

    fit = fit_model(model, model(20).add(WOBBLE, axis=0), a=(1, 40))
    with speaking("ja"):
        fit.plot()
    assert [axes.get_ylabel() for axes in plt.gcf().axes] == ["S：人数", "残差", "I：人数", "残差"]
    with pytest.raises(ValueError, match="later counts need a column"):
        fit.plot(pd.Series(DAYS, name="R"))
