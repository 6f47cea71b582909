"""Fitting models to data. Start at `fit_model.py` or `fit_sir.py`; both use `optimiser.py`."""
