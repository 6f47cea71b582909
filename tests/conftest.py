import signal

import matplotlib
import matplotlib.pyplot as plt
import pytest

matplotlib.use("agg")
# A run in the background ignores Ctrl-C, which the checker's time limit and some tests need.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")
