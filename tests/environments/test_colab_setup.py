"""The two ways in which the set-up cell installs, with a stand-in for google.colab."""

import shutil
import tomllib

import pytest
from nbformat.v4 import new_code_cell, new_notebook
from packaging.requirements import Requirement

from coursekit.authoring.setup_cell import FONT, stamp_setup
from sirlib.plots.fonts import FONT_PACKAGE
from tests.environments.elsewhere import command, copy_course, provided, publish, run_notebook
from tests.support import PACKAGES, ROOT, printed

# Asked for more files than it has, it raises; so does a second run that installs again.
STAND_IN = """
import pathlib, sys, types

uploads = [{{path: pathlib.Path(path).read_bytes()}} for path in {uploads!r}]
sys.modules["google.colab"] = types.SimpleNamespace(files=types.SimpleNamespace(upload=uploads.pop))
"""
USE = "print(sirlib.load_data('boarding_school')['in_bed'].max())"
SITE = "import site; print(site.getsitepackages()[0], end='')"


@pytest.fixture
def runtime(tmp_path):
    """An empty environment that sees Colab's packages, and the folder where it installs."""
    colab, env = provided("colab"), tmp_path / "runtime"
    command(colab, "python", "-m", "venv", "--without-pip", env)
    packages = env / command(env, "python", "-c", SITE)
    (packages / "colab.pth").write_text(command(colab, "python", "-c", SITE), encoding="utf-8")
    return env, packages


@pytest.mark.parametrize("source", ["address", "GitHub's ZIP", "a ZIP with no top folder"])
def test_the_cell_installs_the_course_and_its_font_and_nothing_else(source, runtime, tmp_path):
    env, packages = runtime
    course = copy_course(tmp_path / "zipped/course-main")
    settings = (course / "pyproject.toml").read_text(encoding="utf-8")
    tempting = settings.replace('"ipywidgets>=7.7"', '"ipywidgets>=8"')
    assert tempting != settings
    (course / "pyproject.toml").write_text(tempting, encoding="utf-8")
    if source == "address":
        address, uploads = publish(course), []
    else:
        top = course.parent if source == "GitHub's ZIP" else course
        address, uploads = "", [shutil.make_archive(tmp_path / "course", "zip", top)]
    notebook = new_notebook(cells=[new_code_cell(USE)])
    stamp_setup(notebook, address, "notebooks/06_sir_model.ipynb")
    notebook.cells.append(new_code_cell(notebook.cells[0].source))
    (tmp_path / "content/sirlib").mkdir(parents=True)  # imports, but is not the library

    run_notebook(env, notebook, tmp_path / "content", STAND_IN.format(uploads=uploads))

    assert printed(notebook.cells[1]) == "298\n"
    assert not notebook.cells[2].outputs
    assert {path.name.partition("-")[0] for path in packages.iterdir()} == {
        "colab.pth",
        FONT_PACKAGE,
        *PACKAGES,
    }


def test_colab_already_has_everything_but_the_font():
    pins = (ROOT / "tests/environments/colab-requirements.txt").read_text(encoding="utf-8")
    versions = dict(line.split("==") for line in pins.splitlines() if "==" in line)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for need in map(Requirement, project["dependencies"]):
        assert str(need) == FONT or versions[need.name] in need.specifier, need
