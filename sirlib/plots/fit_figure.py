"""The figure that `fit.plot()` draws: data, curve and band, with the residuals below."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateFormatter, AutoDateLocator

from sirlib.language import N_, _
from sirlib.plots.axis_names import default_xlabel
from sirlib.plots.style import GREY, styles
from sirlib.tables import as_days

_YLABELS = {
    "counts": N_("People"),
    "new cases": N_("New cases per report"),
    "running total": N_("Running total"),
    "measurements": N_("Value"),
}


def draw_fit(
    data: pd.DataFrame, later: pd.DataFrame, band: pd.DataFrame, kind: str, xlabel: str, ylabel: str
) -> None:
    """Two panels for each column of the `data`, which are of the `kind` that `observed_is` names.

    `later` may hold counts that were not fitted. The first panel is left as the current one.
    """
    import matplotlib.pyplot as plt  # slow to load

    later, size = _same_columns(later, data), data.shape[1]
    figure = plt.figure(figsize=(7, 1.2 + 3.4 * size), layout="constrained")
    panels = figure.subplots(2 * size, sharex=True, height_ratios=[2.4, 1] * size)
    for name, style, top, below in zip(data, styles(data), panels[::2], panels[1::2], strict=True):
        own, fitted = band if size == 1 else band[name], data[name].dropna()
        unfitted = later[name].dropna().drop(fitted.index, errors="ignore")
        _draw_band(top, own, style)
        _draw_counts(top, below, own["best"], fitted, unfitted, kind)
        _name_axes(top, name if size > 1 else "", ylabel or _default_ylabel(name, kind))
    panels[-1].set_xlabel(xlabel or default_xlabel(band))
    if isinstance(band.index, pd.DatetimeIndex):
        ticks = AutoDateLocator(minticks=2, maxticks=6, interval_multiples=False)
        panels[-1].xaxis.set(major_locator=ticks, major_formatter=AutoDateFormatter(ticks))
    elif (as_days(data.index) % 1 == 0).all():
        panels[-1].locator_params("x", integer=True)
    plt.sca(panels[0])


def _same_columns(later: pd.DataFrame, data: pd.DataFrame) -> pd.DataFrame:
    """`later` under the data's names, once it is known to have the same kind of time."""
    if (later.index.dtype.kind == "M") != (data.index.dtype.kind == "M"):
        message = _(
            "The later counts and the fitted ones must both have dates, or both day numbers. "
            "Number the days of the whole record first, and then fit its early part, as in "
            "counts.loc[1:24]."
        )
        raise ValueError(message)
    if later.shape[1] == data.shape[1] == 1:
        return later.set_axis(data.columns, axis=1)
    if not any(name in later for name in data):
        message = _("The later counts need a column with the name of one that was fitted: {names}.")
        raise ValueError(message.format(names=list(data)))
    return later.reindex(columns=data.columns)


def _draw_band(axes: Axes, band: pd.DataFrame, style: dict[str, Any]) -> None:
    shade = {"color": style["color"], "alpha": 0.2, "linewidth": 0}
    axes.fill_between(band.index, band["low"], band["high"], label=_("95% band"), **shade)
    axes.plot(band["best"], label=_("best curve"), **style)
    best = band["best"]
    if best.max() > 1.01 * max(best.iloc[0], best.iloc[-1]) > 0:  # an end is no peak
        ring: dict[str, Any] = {"color": "black", "markerfacecolor": "none", "markersize": 9}
        axes.plot([best.idxmax()], [best.max()], "o", label=_("its peak"), **ring)


def _draw_counts(
    top: Axes, below: Axes, best: pd.Series, fitted: pd.Series, unfitted: pd.Series, kind: str
) -> None:
    """Dots and crosses in both panels. A running total's residuals are those of its rises."""
    counts = pd.concat([fitted, unfitted] if len(unfitted) else [fitted]).sort_index()
    model = np.interp(as_days(counts.index), as_days(best.index), best, np.nan, np.nan)
    misses = (counts - model).diff() if kind == "running total" else counts - model
    used = counts.index.isin(fitted.index)
    for rows, marker, label in [(used, "o", _("fitted data")), (~used, "x", _("not fitted"))]:
        if rows.any():
            top.plot(counts[rows], marker, color="black", markersize=4.5, label=label)
            below.plot(misses[rows], marker, color="black", markersize=4.5)
    below.vlines(misses.index, 0, misses.fillna(0), color=GREY, linewidth=1)
    below.axhline(0, color=GREY, linewidth=1)
    below.margins(y=0.12)
    below.set_ylabel(_("Rise minus\nmodel's rise") if kind == "running total" else _("Residual"))


def _name_axes(axes: Axes, column: Any, ylabel: str) -> None:
    axes.set_ylabel(
        ylabel if column in ("", ylabel) else _("{name}: {unit}").format(name=column, unit=ylabel)
    )
    axes.margins(x=0.02)
    spacing: dict[str, Any] = {"columnspacing": 1, "handletextpad": 0.4, "handlelength": 1.4}
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=5, borderpad=0, **spacing)


def _default_ylabel(name: Any, kind: str) -> str:
    """Only the student knows the unit of a measurement, so its name is the best there is."""
    return str(name) if kind == "measurements" and name != "observed" else _(_YLABELS[kind])
