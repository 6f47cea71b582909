"""Names that users' notebooks rely on. Add to these lists; never change or remove an entry."""

import inspect
import re

import numpy as np
import pandas as pd
import pytest

import sirlib
from coursekit.checker.lookup import find
from coursekit.cli.main import main
from tests.coursekit.grading.classroom import table
from tests.support import FORMAT_2, STORED

CALLS = {
    "about_data": "name",
    "annotate": "table notes",
    "check": "question answer",
    "discrete_sir": "a b s0 i0 r0",
    "explore": "model ranges",
    "final_size": "R0",
    "fit_model": "model observed",
    "fit_new_cases": "observed infectious_days period background",
    "fit_sir": "observed N I0 start",
    "flow_diagram": "boxes arrows captions",
    "herd_immunity_threshold": "R0",
    "hint": "question",
    "load_data": "name",
    "mark": "x y text side",
    "peak_fraction": "R0",
    "plot_curves": "table notes",
    "practice_file": "",
    "progress": "number",
    "r0_from_final_size": "z",
    "read_cases": "path column where sheet date_column dates weeks decimal encoding count_rows",
    "repeated_doses": "t dose k interval",
    "simulate": "rates start days dt method allow_negative steady_rules",
    "simulate_sir": "beta gamma S0 I0 days dt method",
    "student_outbreak": "student_id",
    "use_language": "language",
}

FLAGS = {
    "build": "--run --check --translated",
    "handout": "--out --no-font",
    "grade": "--out --moodle --grade-column --timeout --memory --max-unpacked --jobs --sheets",
    "mark": "--no-browser",
    "term": "--out",
}
STYLE = {
    "S": {"color": "#0072B2", "linestyle": "--"},
    "E": {"color": "#E69F00", "linestyle": ":"},
    "I": {"color": "#D55E00", "linestyle": "-"},
    "R": {"color": "#009E73", "linestyle": "-."},
}
TABLES = {
    "boarding_school": "day in_bed convalescent",
    "ebola_1976": "date cases deaths",
    "eyam": "month S I",
    "indometacin": "hours concentration",
    "japan_covid": "date new_cases deaths_so_far published_Rt",
    "japan_influenza": "date year week per_clinic",
    "patient_4": "day log10_titre",
    "reproduction_numbers": "disease median low high",
    "spain_covid_by_age": "age infected deaths",
    "theophylline": "hours concentration",
    "uk_contacts": "reporter children adults",
}


@pytest.mark.parametrize("name", CALLS)
def test_a_function_keeps_its_arguments(name):
    released = CALLS[name].split()
    assert list(inspect.signature(getattr(sirlib, name)).parameters)[: len(released)] == released


def test_a_question_keeps_its_name_points_level_and_kind():
    for released in table(STORED / "questions.csv") + table(FORMAT_2 / "questions.csv"):
        now = find(released["id"])
        found = [now.id, now.name, str(now.points), now.level, type(now).__name__]
        assert found == list(released.values())


@pytest.mark.parametrize("command", FLAGS)
@pytest.mark.parametrize(("language", "opening"), [([], "usage"), (["--ja"], "使い方")])
def test_a_command_keeps_its_flags(command, language, opening, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help", *language])
    assert (usage := capsys.readouterr().out).startswith(opening)
    assert set(re.findall(r"--[\w-]+", usage)) >= set(FLAGS[command].split())


def test_each_group_keeps_its_style():
    assert {group: sirlib.STYLE[group] for group in STYLE} == STYLE


@pytest.mark.parametrize("name", TABLES)
def test_a_table_keeps_its_columns(name):
    found = sirlib.load_data(name)
    assert " ".join([found.index.name, *found]) == TABLES[name]


def test_a_fit_keeps_its_fields():
    in_bed = sirlib.load_data("boarding_school")["in_bed"]
    fit = sirlib.fit_sir(in_bed, N=763)
    found = [fit.beta * 763, fit.gamma, fit.R0, fit.sum_of_squares]
    assert found == pytest.approx([1.6692, 0.44345, 3.76, 4121.9], rel=5e-4)
    low, high = fit.R0_range
    assert low < fit.R0 < high
    assert (fit.fitted + fit.residuals).to_dict() == pytest.approx(in_bed.to_dict())


def test_a_fit_to_new_cases_keeps_its_fields():
    S = sirlib.simulate_sir(0.5, 1 / 3, 1, 1e-6, 140, dt=1, method="accurate")["S"]
    fit = sirlib.fit_new_cases(-5000 * S.iloc[::7].diff().dropna(), infectious_days=3, period=7)
    assert [fit.beta, fit.gamma, fit.R0, fit.scale] == pytest.approx([0.5, 1 / 3, 1.5, 5000], 0.01)
    assert fit.R0_range == pytest.approx((1.5, 1.5), abs=0.02)
    assert fit.sum_of_squares == pytest.approx((fit.residuals**2).sum())
    assert fit.fitted.index.equals(fit.residuals.index)


@pytest.mark.parametrize(("places", "method"), [(0, "negative binomial"), (2, "least squares")])
def test_a_fit_of_ones_own_model_keeps_its_fields(places, method):
    def decay(k, c0):
        return pd.Series(c0 * np.exp(-k * np.arange(13)), pd.RangeIndex(13, name="day"), name="c")

    observed = decay(0.3, 1000).round(places).iloc[1:9]
    fit = sirlib.fit_model(decay, observed, k=(0, 1), c0=1000)
    assert (fit.method, fit.notes, fit.fixed) == (method, [], ["c0"])
    assert fit.best == pytest.approx({"k": 0.3, "c0": 1000}, rel=0.01)
    assert fit.ranges["k"][0] <= fit.best["k"] <= fit.ranges["k"][1]
    assert (fit.fitted + fit.residuals).to_dict() == pytest.approx(observed.to_dict())
    assert list(fit.band) == ["low", "best", "high"] and list(fit.band.index) == list(range(13))


def test_explore_keeps_its_notes_and_fields():
    def outbreak(gamma=0.2):
        slow = sirlib.simulate_sir(0.0004, gamma, S0=1000, I0=1, days=50)
        guides = {"levels": {"beds": 80}, "times": {"closure": 9}, "data": slow["I"].iloc[::50]}
        axes = {"xlabel": "Day", "ylabel": "People", "log": False, "ylim": (0, 1100)}
        return sirlib.annotate(slow, numbers={"Beds": 80}, **guides, **axes)

    explorer = sirlib.explore(outbreak, gamma=(0.1, 0.5, 0.01))
    assert explorer.error is None and explorer.sliders["gamma"].value == 0.2
    shown = {"R0": "2.00", "Peak of I": "155.2", "Peak at time": "34.0", "Beds": "80"}
    assert shown.items() <= explorer.numbers.items()
