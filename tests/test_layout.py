"""Imports run one way, and importing the library stays light."""

import ast
import subprocess
import sys
from importlib.util import resolve_name

import pytest

from tests.support import PACKAGES, ROOT

BASE = ["sirlib.language", "sirlib.tables", "sirlib.text"]
STUDENTS = ["sirlib", "coursekit.checker", "coursekit.questions"]
MAY_IMPORT = {
    "sirlib.models": BASE,
    "sirlib.data": BASE,
    "sirlib.errors": [*BASE, "sirlib.message_box"],
    "sirlib.plots": [*BASE, "sirlib.models"],
    "sirlib.fitting": [*BASE, "sirlib.models", "sirlib.plots.fit_figure"],
    "sirlib.sliders": [*BASE, "sirlib.models", "sirlib.plots"],
    "casefiles": BASE,
    "coursekit.checker": STUDENTS,
    "coursekit.questions": STUDENTS,
    "coursekit.cli": STUDENTS,
    "coursekit.authoring": [
        *STUDENTS,
        "coursekit.cli",
    ],
}


def imports(part, root=ROOT):
    paths = list(root.joinpath(*part.split(".")).rglob("*.py"))
    assert paths
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                package = ".".join(path.relative_to(root).parent.parts)
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from (f"{module}.{alias.name}" for alias in node.names)


def forbidden(part, root=ROOT):
    allowed = tuple(f"{name}." for name in [part, *MAY_IMPORT[part]])
    ours = {name for name in imports(part, root) if name.split(".")[0] in PACKAGES}
    return {name for name in ours if not f"{name}.".startswith(allowed)}


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_run_one_way(part):
    assert not forbidden(part)


def test_a_relative_import_is_seen(tmp_path):
    (folder := tmp_path / "sirlib/models").mkdir(parents=True)
    (folder / "sir.py").write_text("from . import solver\nfrom ..plots import style", "utf-8")
    assert forbidden("sirlib.models", tmp_path) == {"sirlib.plots.style"}


def test_models_know_nothing_of_figures_or_widgets():
    used = {name.split(".")[0] for name in imports("sirlib.models")}
    assert not used & {"matplotlib", "ipywidgets"}


def test_fitting_loads_its_figure_only_when_asked_to_draw():
    for path in (ROOT / "sirlib/fitting").glob("*.py"):
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert "plot" not in ast.unparse(node), path


@pytest.mark.parametrize(
    ("package", "heavy"),
    [("sirlib", {"scipy", "babel", "coursekit"}), ("coursekit", {"scipy", "coursekit.cli"})],
)
def test_importing_stays_light(package, heavy):
    code = f"import sys, {package}; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
