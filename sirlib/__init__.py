"""The helper library of the course. Importing it gives matplotlib the course's look."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

from sirlib.data.bundled import about_data, load_data, practice_file
from sirlib.errors.under_cells import explain_errors
from sirlib.fitting.fit_model import fit_model
from sirlib.fitting.fit_sir import fit_new_cases, fit_sir
from sirlib.language import _
from sirlib.models.formulas import (
    final_size,
    herd_immunity_threshold,
    peak_fraction,
    r0_from_final_size,
    repeated_doses,
)
from sirlib.models.sir import discrete_sir, simulate_sir
from sirlib.models.solver import simulate
from sirlib.plots.annotate import annotate
from sirlib.plots.curves import mark, plot_curves
from sirlib.plots.diagram import flow_diagram
from sirlib.plots.fonts import choose_fonts, use_language
from sirlib.plots.style import STYLE, use_course_style
from sirlib.sliders.explorer import explore

__all__ = [
    "STYLE",
    "about_data",
    "annotate",
    "check",
    "discrete_sir",
    "explain_errors",
    "explore",
    "final_size",
    "fit_model",
    "fit_new_cases",
    "fit_sir",
    "flow_diagram",
    "herd_immunity_threshold",
    "hint",
    "load_data",
    "mark",
    "peak_fraction",
    "plot_curves",
    "practice_file",
    "progress",
    "r0_from_final_size",
    "read_cases",
    "repeated_doses",
    "simulate",
    "simulate_sir",
    "student_outbreak",
    "use_language",
]

use_course_style()
choose_fonts()

# These belong to the two packages that build on this one, and are loaded on first use.
_FORWARDED = {
    **dict.fromkeys(["check", "hint", "progress"], "coursekit"),
    "student_outbreak": "coursekit.questions.student_data",
    "read_cases": "casefiles",
}


def __getattr__(name: str) -> Any:
    if name not in _FORWARDED:
        raise AttributeError(f"module 'sirlib' has no attribute {name!r}")

    def absent(*_arguments: Any, **_options: Any) -> None:
        message = _(
            "{name} is not in this copy of the course, since a handout carries only what its "
            "notebook uses. Work in the handout of lesson 10 or sheet 10, which has it."
        )
        raise RuntimeError(message.format(name=name))

    # Only the call fails, so that `from sirlib import *` works in every handout.
    here = find_spec(_FORWARDED[name].partition(".")[0])
    return getattr(import_module(_FORWARDED[name]), name) if here else absent
