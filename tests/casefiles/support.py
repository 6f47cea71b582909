import pandas as pd


def as_dict(series):
    assert series.index.is_monotonic_increasing and series.index.is_unique
    dated = isinstance(series.index, pd.DatetimeIndex)
    return dict(zip(series.index.astype(str) if dated else series.index, series, strict=True))
