"""start.py, with a real venv and pip, but a tiny stand-in for the packages that it installs."""

import ast
import hashlib
import json
import os
import shutil
import subprocess
import sys
import venv
import zipfile
from contextlib import contextmanager

import pytest

import start as start_py
from tests.support import ROOT

ECHO = """import json, os, sys
if "--next" in sys.argv:
    import runpy
    sys.modules["sirlib.language"] = type("Language", (), dict(current_language=lambda: "en"))
    printed = runpy.run_path(os.path.join({root!r}, "coursekit/cli/printed_commands.py"))
    sys.exit(print(printed["command"]("mark", "week 6")))
print(json.dumps([os.path.basename(__file__), os.getcwd(), sys.prefix, *sys.argv[1:]]))
sys.exit(3 if "--fail" in sys.argv else 0)
""".replace("{root!r}", ascii(str(ROOT)))
PROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]

[project]
name = "sirlib"
version = "1"

[project.optional-dependencies]
lab = ["jupyterlab"]
test = ["pytest"]
browser = ["playwright"]
site = ["sphinx"]
"""
BACKEND = """import os, shutil
def build_editable(folder, *_, **__):
    return os.path.basename(shutil.copy("wheels/sirlib-1-py3-none-any.whl", folder))
"""
POSIX = pytest.mark.skipif(os.name == "nt", reason="It needs links or shell scripts")


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def go_online(course):
    """The folder `wheels` is the only place where pip may look."""
    (course / "wheels").mkdir()
    for module in ("jupyterlab", "playwright", "pytest", "sirlib", "sphinx"):
        with zipfile.ZipFile(course / f"wheels/{module}-1-py3-none-any.whl", "w") as wheel:
            wheel.writestr(f"{module}.py", ECHO)
            for name, text in [
                ("METADATA", f"Metadata-Version: 2.1\nName: {module}\nVersion: 1\n"),
                ("WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"),
                ("RECORD", ""),
            ]:
                wheel.writestr(f"{module}-1.dist-info/{name}", text)


@contextmanager
def offline(course):
    shutil.rmtree(course / "wheels")
    try:
        yield
    finally:
        go_online(course)


def make_course(folder):
    write(folder / "pyproject.toml", PROJECT)
    write(folder / "backend.py", BACKEND)
    for name in ("ja/00_first", "01_next", "00_first"):
        write(folder / f"notebooks/{name}.ipynb", "")
    shutil.copy(ROOT / "start.py", folder)
    return folder


def run(command, cwd, **variables):
    env = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    env |= {"PIP_CONFIG_FILE": os.devnull, "PIP_NO_INDEX": "1", "PIP_FIND_LINKS": "wheels"}
    env |= {"PYTHONUTF8": "1", "PYTHONPATH": ""} | variables
    shell = isinstance(command, str)
    return subprocess.run(
        command, shell=shell, cwd=cwd, env=env, capture_output=True, encoding="utf-8"
    )


def start(course, *args, **variables):
    return run([sys.executable, f"{course.name}/start.py", *args], course.parent, **variables)


def handed_to(done):
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def installed(course):
    return {path.stem for path in course.glob(".venv/**/site-packages/*.py")}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """Installed at the second attempt: the first one failed, and left half a package."""
    folder = make_course(tmp_path_factory.mktemp("home").resolve() / "感染症 の 授業")
    failed = start(folder)
    assert failed.returncode == 1
    assert "start again" in failed.stderr
    write(folder / ".venv/half-a-package", "")
    go_online(folder)
    assert "Installing" in start(folder).stdout
    assert installed(folder) == {"jupyterlab", "sirlib"}
    return folder


def test_an_unfinished_install_is_completed_and_lesson_00_opens(course):
    assert handed_to(start(course, "--port=9999")) == [
        "jupyterlab.py",
        str(course),
        str(course / ".venv"),
        f"--ServerApp.root_dir={course}",
        "--LabApp.default_url=/lab/tree/notebooks/00_first.ipynb",
        "--port=9999",
    ]
    assert not (course / ".venv/half-a-package").exists()


def test_a_second_start_installs_nothing(course):
    with offline(course):
        done = start(course)
    assert handed_to(done)[0] == "jupyterlab.py"
    assert len(done.stdout.splitlines()) == 1


def test_the_users_own_root_folder_wins(course):
    assert handed_to(start(course, "--notebook-dir=x"))[3:] == ["--notebook-dir=x"]


def test_a_command_installs_what_it_needs_and_a_failure_harms_nothing(course):
    with offline(course):
        assert "internet connection" in start(course, "--test").stderr
        assert handed_to(start(course))[0] == "jupyterlab.py"
    start(course, "--test")
    assert installed(course) == {"jupyterlab", "sirlib", "pytest"}
    start(course, "--test", "--all")
    assert installed(course) == {"jupyterlab", "sirlib", "pytest", "playwright", "sphinx"}
    with offline(course):
        assert handed_to(start(course, "--test", "--all"))[-1] == "--all"


def test_every_extra_that_a_command_asks_for_is_listed():
    asked = {"lab", *start_py.SIRLIB_EXTRAS.values()}.union(*start_py.TEST_EXTRAS.values())
    assert asked == set(start_py.read_project()["optional-dependencies"])


def test_the_tests_run_on_every_core_and_give_their_exit_status(course):
    program, folder, _, *args = handed_to(start(course, "--test", "-k", "two words"))
    assert (program, folder) == ("pytest.py", str(course))
    assert args == ["-n", "auto", "--dist", "loadfile", "-k", "two words"]
    assert start(course, "--test", "--fail").returncode == 3


def test_ja_opens_the_japanese_lesson_and_reaches_the_instructors_command(course):
    assert "--LabApp.default_url=/lab/tree/notebooks/ja/00_first.ipynb" in handed_to(
        start(course, "--ja")
    )
    assert handed_to(start(course, "--ja", "sirlib", "mark", "m"))[3:] == ["mark", "m", "--ja"]


def test_sirlib_runs_where_the_user_stands(course):
    write(course.parent / "sirlib.py", "raise SystemExit('not the real one')")
    program, folder, _, *args = handed_to(start(course, "sirlib", "grade", "提出 1", "--test"))
    assert (program, folder) == ("sirlib.py", str(course.parent))
    assert args == ["grade", "提出 1", "--test"]


@pytest.mark.parametrize("variables", [{}, {"PATH": ""}], ids=["as it is", "no Python on PATH"])
def test_a_printed_command_can_be_pasted(variables, course):
    printed = start(course, "sirlib", "grade", "--next", **variables).stdout.strip()
    program, _, _, *args = handed_to(run(printed, course.parent, **variables))
    assert (program, args) == ("sirlib.py", ["mark", "week 6"])


@POSIX
def test_a_name_that_starts_no_python_is_not_printed(course, tmp_path):
    (tmp_path / "python3").symlink_to(shutil.which("false"))
    (tmp_path / "python").symlink_to(sys.executable)
    printed = start(course, "sirlib", "grade", "--next", PATH=str(tmp_path)).stdout
    assert printed == "python '感染症 の 授業/start.py' sirlib mark 'week 6'\n"


def test_on_windows_it_outlasts_ctrl_c_and_passes_on_the_arguments_and_the_status():
    child = "import os, sys; print(os.environ['VIRTUAL_ENV'], sys.argv[1], sep='|'); sys.exit(3)"
    code = f"""
import os, signal, subprocess, sys, start
start.WINDOWS, start.PYTHON, os.execve = True, sys.executable, None
call = subprocess.call
subprocess.call = lambda *args, **named: signal.raise_signal(signal.SIGINT) or call(*args, **named)
sys.exit(start.hand_over(["-c", {child!r}, "two words"]))
"""
    done = run([sys.executable, "-c", code], ROOT)
    assert (done.returncode, done.stdout) == (3, f"{ROOT / '.venv'}|two words\n")


@pytest.mark.parametrize(
    ("length", "long_paths", "refused"), [(97, False, False), (98, False, True), (98, True, False)]
)
def test_on_windows_a_deep_folder_is_told_to_move(length, long_paths, refused, monkeypatch):
    """97 characters, a separator and the deepest file's 161 make Windows' limit of 259."""
    monkeypatch.setattr(start_py, "WINDOWS", True)
    monkeypatch.setattr(start_py, "ROOT", "x" * length)
    monkeypatch.setattr(start_py, "long_paths_enabled", lambda: long_paths)
    monkeypatch.setattr(os, "makedirs", lambda *_, **__: sys.exit("Making the folder"))
    with pytest.raises(SystemExit, match="Move this folder" if refused else "Making the folder"):
        start_py.make_venv()


def test_a_changed_project_is_installed_and_the_rest_is_kept(course):
    write(course / ".venv/my-own-package", "")
    write(course / "pyproject.toml", PROJECT.replace('"jupyterlab"', '"jupyterlab>=1"'))
    assert "Installing" in start(course).stdout
    assert "Installing" not in start(course).stdout
    assert (course / ".venv/my-own-package").exists()


def test_a_moved_course_gets_a_new_environment(course, tmp_path):
    moved = shutil.copytree(course, tmp_path.resolve() / "moved", symlinks=True)
    write(moved / ".venv/points-at-the-old-place", "")
    assert handed_to(start(moved))[2] == str(moved / ".venv")
    assert not (moved / ".venv/points-at-the-old-place").exists()


def test_the_users_own_environment_is_used_even_without_pip_and_after_a_move(tmp_path):
    course = make_course(tmp_path.resolve() / "course")
    go_online(course)
    venv.create(course / ".venv", symlinks=os.name != "nt")
    write(course / ".venv/mine", "")
    assert handed_to(start(course))[2] == str(course / ".venv")
    moved = course.rename(course.with_name("moved"))
    assert handed_to(start(moved))[2] == str(moved / ".venv")
    assert (moved / ".venv/mine").exists()


@pytest.fixture
def bare(tmp_path, monkeypatch):
    """The place of .venv, for start.py's own functions."""
    root = str(tmp_path.resolve())
    for name in ("VENV", "SCRIPTS", "PYTHON", "RECORD", "ROOT"):
        monkeypatch.setattr(start_py, name, getattr(start_py, name).replace(start_py.ROOT, root))
    return tmp_path.resolve() / ".venv"


@pytest.mark.parametrize(
    "kind", ["folder", "file", "broken", "too old", pytest.param("link", marks=POSIX)]
)
def test_an_unusable_venv_that_start_did_not_make_is_left_alone(kind, bare, monkeypatch):
    mine = bare if kind == "file" else bare / "thesis.txt"
    if kind in ("broken", "too old"):
        venv.create(bare, symlinks=os.name != "nt")
    if kind == "broken":
        os.remove(start_py.PYTHON)
    if kind == "too old":
        monkeypatch.setattr(start_py, "OLDEST", (3, 99))
    if kind == "link":  # to one that start.py made for another folder
        start_py.make_venv()
        os.remove(start_py.PYTHON)
        bare.symlink_to(bare.rename(bare.with_name("elsewhere")))
    write(mine, "Mine")
    with pytest.raises(SystemExit, match="left it alone"):
        start_py.usable_venv()
    assert mine.read_text(encoding="utf-8") == "Mine"


@pytest.mark.parametrize(
    ("made_by_release", "moved", "kept"),
    [(True, False, True), (True, True, False), (False, True, True)],
)
def test_a_releases_record_is_understood(made_by_release, moved, kept, bare):
    """The release made its own with `clear`, and wrote the same two lines into a user's."""
    venv.create(bare, clear=made_by_release, symlinks=os.name != "nt")
    place = hashlib.sha256(os.fsencode("elsewhere" if moved else bare.parent)).hexdigest()
    write(bare / "course-record", f"{place}\n{'a' * 64}")
    write(bare / "a-package", "")
    assert start_py.usable_venv()["made_by_start"] == made_by_release
    assert (bare / "a-package").exists() == kept


@pytest.mark.parametrize(
    ("path", "advice"),
    [("", "Install a newer one"), (os.path.dirname(sys.executable), " start.py --test\n")],
    ids=["no other", "a newer one"],
)
def test_an_old_python_is_told_what_to_do(path, advice, tmp_path):
    make_course(tmp_path)
    pretend = "import runpy, sys; sys.version_info = (3, 10, 0); "
    code = pretend + "runpy.run_path('start.py', run_name='__main__')"
    done = run([sys.executable, "-c", code, "--test"], tmp_path, PATH=path)
    assert done.returncode == 1
    assert done.stderr.startswith("This course needs Python 3.11 or newer, and this is Python 3.10")
    assert advice in done.stderr
    assert not (tmp_path / ".venv").exists()


def test_python_2_could_read_it_and_it_needs_only_the_standard_library():
    source = (ROOT / "start.py").read_bytes()
    assert source.startswith(b"# -*- coding: utf-8 -*-")  # Python 2 assumes ASCII
    tree = ast.parse(source, feature_version=(3, 4))
    for node in ast.walk(tree):
        assert not isinstance(node, ast.JoinedStr | ast.ImportFrom | ast.Nonlocal)
        assert not any(getattr(node, new, None) for new in ("annotation", "returns", "cause"))
        if isinstance(node, ast.List | ast.Tuple):
            assert not any(isinstance(item, ast.Starred) for item in node.elts)
        if isinstance(node, ast.Import):
            assert {alias.name for alias in node.names} <= sys.stdlib_module_names


def test_start_py_opened_from_inside_the_zip_says_to_extract_it(tmp_path):
    shutil.copy(ROOT / "start.py", tmp_path)
    assert "Extract the whole" in start(tmp_path).stderr
    assert not (tmp_path / ".venv").exists()
