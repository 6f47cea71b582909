"""Write copies of notebooks that carry sirlib inside them, to post on Moodle or open in Colab."""

import argparse
import base64
import mimetypes
import re
import sys
from pathlib import Path
from urllib.parse import unquote

from nbformat import NotebookNode, ValidationError, validate

from coursekit.authoring import handout_contents, notebooks
from coursekit.authoring.execute import freeze_widgets
from coursekit.authoring.setup_cell import is_setup, language_of, quoted, replace_setup
from coursekit.authoring.solution_cells import LINK_WORDS
from coursekit.cli import PACKAGES, CommandError, files
from sirlib.language import N_, _, current_language, speaking

SUMMARY = N_("Write copies of notebooks that carry sirlib inside them, for Moodle or Colab.")

# The student's side needs these, as in pyproject.toml. A handout is never installed, so it checks.
OLDEST = {
    "ipywidgets": (7, 7),
    "matplotlib": (3, 9),
    "numpy": (2, 0),
    "pandas": (2, 2),
    "scipy": (1, 13),
}

# The copy in the notebook always wins, because a sirlib that is installed may be older. Handouts of
# one version share a folder, to which each adds its questions. A whole font wins over the spare.
_UNPACK = """\
def _unpack_sirlib(archive):
    import atexit, base64, importlib.metadata, io, os, re, shutil, sys, tempfile, zipfile

    if sys.version_info < (3, 11):
        raise RuntimeError({old_python})
    for name, oldest in {oldest}.items():
        found = [each.version for each in importlib.metadata.distributions(name=name)][:1]
        if not found:
            raise RuntimeError({absent}.format(name=name))
        if tuple(map(int, re.findall("[0-9]+", found[0])[:2])) < oldest:
            print({too_old}.format(name=name, found=found[0], oldest="%d.%d" % oldest))
    in_use = getattr(sys.modules.get("sirlib"), "__file__", None) or ""
    folder = os.path.dirname(os.path.dirname(in_use))
    if "sirlib-{version}-" not in folder or not os.path.isdir(folder):
        folder = tempfile.mkdtemp(prefix="sirlib-{version}-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        sys.path[:] = [folder, *sys.path, os.path.join(folder, "spare")]
        for name in [name for name in sys.modules if name.split(".")[0] in {packages}]:
            del sys.modules[name]
    packed = zipfile.ZipFile(io.BytesIO(base64.b64decode(archive)))
    new = [name for name in packed.namelist() if not os.path.exists(os.path.join(folder, name))]
    packed.extractall(folder, new)
    importlib.invalidate_caches()


_unpack_sirlib("{archive}")
del _unpack_sirlib
import sirlib
sirlib.use_language("{language}")
sirlib.explain_errors()"""

# Code and maths are matched too, so that a[0](x.y) inside them is not taken for a link.
LOCAL_LINK = re.compile(
    r"(?P<ticks>`+).*?(?P=ticks)|\$\$.*?\$\$|\$[^$\n]+\$"
    rf"|{LINK_WORDS}"
    r'\((?![a-z]+:|#)(?P<target>[^)\s]+)(?: "[^"]*")?\)',
    re.S,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("notebooks", nargs="+", type=Path, metavar="NOTEBOOK")
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help=_("where they go"))
    without = _("leave out the Japanese font, for a class that never types Japanese in a figure")
    parser.add_argument("--no-font", action="store_true", help=without)
    parser.epilog = _(
        "A sheet keeps its name. A lesson's gains _lesson, and a solution's _solution."
    )


def run(args: argparse.Namespace) -> int:
    if args.out.is_file():
        raise CommandError(
            _("{path} is a file. Give --out the name of a folder.").format(path=args.out)
        )
    for_students = _("Warning: {path} holds the answers. The students' sheet is in exercises/.")
    planned: dict[Path, tuple[Path, NotebookNode]] = {}
    for source in files.expanded(args.notebooks):
        if not source.is_file():
            problem = _("{path} is not a file. Give notebooks, as in exercises/*.ipynb.")
            raise CommandError(problem.format(path=source))
        name, notebook = made_from(source, font=not args.no_font)
        target = args.out / name
        if target in planned:
            raise CommandError(
                _("{first} and {second} would both become {target}. Rename one.").format(
                    first=planned[target][0], second=source, target=target
                )
            )
        if target.exists() and (target.samefile(source) or not _is_untouched_handout(target)):
            raise CommandError(
                _(
                    "{path} is already there, and would be lost. Move it, or choose another --out."
                ).format(path=target)
            )
        planned[target] = source, notebook
    for target, (source, notebook) in planned.items():
        files.replace(target, [notebooks.text_of(notebook)])
        print(_("Wrote {path}").format(path=target))
        if target.stem.endswith("_solution"):
            print(for_students.format(path=source), file=sys.stderr)
    return 0


def made_from(source: Path, font: bool) -> tuple[str, NotebookNode]:
    """A notebook's handout, and its file name. Only an English one can do without the `font`."""
    notebook = notebooks.read(source)
    language = language_of(notebook)
    suffix = ("" if language == "en" else f"_{language}") + _suffix(notebook)
    with speaking(language):
        replace_setup(notebook, _unpacking(notebook, font=font or language != "en"))
    _make_handout(notebook, source)
    return f"{source.stem.removesuffix(suffix)}{suffix}.ipynb", notebook


def _unpacking(notebook: NotebookNode, font: bool) -> str:
    """The code of a handout's set-up cell. Prose counts too: it may say to use `read_cases`."""
    text = "\n".join(cell.source for cell in notebook.cells if not is_setup(cell))
    return _UNPACK.format(
        archive=handout_contents.archive(text, current_language(), font),
        version=handout_contents.version(),
        packages=tuple(package.name for package in PACKAGES),
        language=current_language(),
        oldest=OLDEST,
        old_python=quoted(_("This Python is too old. Use Colab, or Python 3.11 or newer.")),
        absent=quoted(_("{name} is not installed here. Use Colab, or run: %pip install {name}")),
        too_old=quoted(
            _(
                "{name} {found} is too old, and some cells may fail: the course needs {oldest}. "
                "Run %pip install --upgrade {name}, then restart."
            )
        ),
    )


def _suffix(notebook: NotebookNode) -> str:
    """A lesson, its sheet and its solution share a file name; their handouts must not."""
    text = "\n".join(cell.source for cell in notebook.cells)
    if re.search("BEGIN (SOLUTION|MARK SCHEME)", text):
        return "_solution"
    return "" if re.search(r"^progress\(\d+\)", text, re.M) else "_lesson"


def _make_handout(notebook: NotebookNode, source: Path) -> None:
    freeze_widgets(notebook)
    notebook.nbformat_minor = 5
    notebook.metadata.pop("widgets", None)
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        if cell.cell_type == "markdown":
            cell.source = LOCAL_LINK.sub(lambda link: _standing_alone(link, source), cell.source)
    notebook.metadata["sirlib"] = {"handout": notebooks.contents(notebook)}
    try:
        validate(notebook)
    except ValidationError as error:
        raise CommandError(
            _("{path} is damaged ({error}). Save it again from JupyterLab.").format(
                path=source, error=error.message
            )
        ) from error


def _standing_alone(link: re.Match[str], source: Path) -> str:
    """A link to a file would be dead, so only its words are kept. A picture is taken along."""
    if not link["image"]:
        return link["text"] if link["target"] else link[0]
    picture = source.parent / unquote(link["target"])
    if not picture.is_file():
        raise CommandError(
            _("{path} shows {picture}, which is missing. Put it back, or remove it.").format(
                path=source, picture=picture
            )
        )
    data = base64.b64encode(picture.read_bytes()).decode("ascii")
    return f"![{link['text']}](data:{mimetypes.guess_type(picture)[0]};base64,{data})"


def _is_untouched_handout(path: Path) -> bool:
    try:
        notebook = notebooks.read(path)
    except CommandError:
        return False
    return notebook.metadata.get("sirlib") == {"handout": notebooks.contents(notebook)}
