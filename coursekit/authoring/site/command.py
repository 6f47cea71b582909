"""Build the site beside its folder, and put it in place only when it is whole."""

import argparse
import shutil
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from coursekit.authoring.build import course_folder
from coursekit.authoring.site import contents
from coursekit.cli import CommandError
from coursekit.cli.printed_commands import quoted
from sirlib.language import N_, _

SUMMARY = N_("Make the course's website: pages to read, notebooks to run, and slides.")
RECORD = ".sirlib-site"  # lists the files that are ours to replace
_TOOLS = [
    *("jupyterlite_core", "jupyterlite_pyodide_kernel", "myst_nb", "pagefind_bin_extended"),
    *("sphinx-mathjax-offline", "sphinx_book_theme", "sphinx_revealjs"),
]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help=_("where it goes"))
    own_copy = _("a folder that holds Pyodide, to copy into the site for a closed network")
    parser.add_argument("--pyodide", type=Path, metavar="FOLDER", help=own_copy)


def run(args: argparse.Namespace) -> int:
    course, out = course_folder(), args.out.resolve()
    _check_tools()
    _check_it_is_ours(out)
    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=f".{out.name}-", dir=out.parent) as scratch:
        (draft := Path(scratch, "new")).mkdir()
        _write(course, draft, args.pyodide)
        _put_in_place(draft, out, Path(scratch, "old"))
    server = f"{quoted(sys.executable)} -m http.server --bind 127.0.0.1 --directory"
    print(_("Wrote {path}").format(path=args.out))
    look = _("To look at it, run this, and open http://127.0.0.1:8000 in a browser: {command}")
    print(look.format(command=f"{server} {quoted(str(args.out))}"))
    return 0


def _write(course: Path, site: Path, pyodide: Path | None) -> None:
    from coursekit.authoring.site import in_browser, pages, slides

    items = contents.items(course)
    print(_("Making the site. This takes a few minutes."), flush=True)
    in_browser.write(items, site, pyodide)
    contents.copy_mathjax(site)
    slides.write(items, site, in_browser.address)
    pages.write(course, items, site, in_browser.address)
    (site / ".nojekyll").touch()  # or GitHub Pages leaves out the folders that start with _


def _check_tools() -> None:
    if missing := [name for name in _TOOLS if not find_spec(name)]:
        problem = _("The site needs {tools}. In the course's folder, run: {command}")
        install = f'{quoted(sys.executable)} -m pip install -e ".[site]"'
        raise CommandError(problem.format(tools=", ".join(missing), command=install))


def _check_it_is_ours(out: Path) -> None:
    if out.exists() and not (out / RECORD).is_file() and (out.is_file() or any(out.iterdir())):
        problem = _(
            "{path} is not a site that this command made. Give --out a new or empty folder."
        )
        raise CommandError(problem.format(path=out))


def _files(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def _put_in_place(draft: Path, out: Path, aside: Path) -> None:
    """What somebody has added to the last site, such as CNAME or .git, goes into the new one."""
    ours = _files(draft)
    (draft / RECORD).write_text("\n".join(sorted(ours)), encoding="utf-8")
    _check_it_is_ours(out)
    if (out / RECORD).exists():
        earlier = (out / RECORD).read_text(encoding="utf-8").splitlines()
        for name in sorted(_files(out) - {RECORD, *earlier}):
            if name in ours:
                problem = _("{path} is not the site's own, and would be lost. Move it.")
                raise CommandError(problem.format(path=out / name))
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(out / name, draft / name, follow_symlinks=False)
    try:
        if out.exists():
            out.rename(aside)
        draft.rename(out)
    except OSError as error:
        problem = _("{path} is in use. Close the windows and the server that have it open.")
        raise CommandError(problem.format(path=out)) from error
    finally:
        if aside.exists() and not out.exists():
            aside.rename(out)
