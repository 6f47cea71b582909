"""Stamp the set-up cell into every notebook and make exercises/ from solutions/."""

import argparse
import json
import os
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode

from coursekit.authoring import (
    compare_translated_cells,
    message_catalogues,
    notebooks,
    sheets,
    wordings,
)
from coursekit.authoring.execute import execute, freeze_widgets
from coursekit.authoring.setup_cell import (
    checked_address,
    is_setup,
    is_stamped,
    stamp_readme,
    stamp_setup,
)
from coursekit.checker.kinds import Question
from coursekit.checker.lookup import sheet
from coursekit.cli import ROOT, CommandError, files
from coursekit.cli.printed_commands import command
from sirlib.language import LANGUAGES, N_, _, speaking

SUMMARY = N_("Make the sheets from the solutions, and keep every notebook in step.")
_WORDINGS = wordings.FILE.relative_to(ROOT)
_METADATA = notebooks.KERNEL | {"language_info": {"name": "python"}}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("notebooks", nargs="*", type=Path, help=_("only these (default: all)"))
    mode = parser.add_mutually_exclusive_group()
    for option, meaning in [
        ("--run", _("also run them and save the outputs")),
        ("--check", _("change nothing; fail if any is stale")),
        ("--translated", _("record that these translate the English as it stands, and run them")),
    ]:
        mode.add_argument(option, action="store_true", help=meaning)


def run(args: argparse.Namespace) -> int:
    root = course_folder()
    build = _Build(root, _address(root), args.check, args.run or args.translated, args.translated)
    named = [path.resolve() for path in args.notebooks]
    if unknown := [path for path in named if path not in build.sources()]:
        raise CommandError(
            _("{path} is not a notebook in notebooks/ or solutions/.").format(path=unknown[0])
        )
    if args.translated and not named:
        raise CommandError(_("After --translated, name the notebooks that you have translated."))
    for source in named or build.sources():
        build.try_notebook(source, asked_for=bool(named))
    if not named:
        build.everything_else()
    if build.problems or (build.lags and (args.check or named)):
        raise CommandError("\n".join(build.problems + build.lags))
    _say_what_lags(build, named)
    return 0


def _say_what_lags(build: "_Build", named: list[Path]) -> None:
    """A translation that lags must not stop an instructor who has changed only the English."""
    if build.lags or any(build.lags_behind(source) for source in named):
        lagging = _("The English is up to date. For what to translate, run: {command}")
        print(lagging.format(command=command("build", "--check")))
    else:
        print(_("Everything is up to date."))
    for source in named or build.sources(("solutions",)):
        build.say_what_a_translated_sheet_lacks(source)


@dataclass
class _Build:
    root: Path
    address: str
    check: bool
    rerun: bool
    accept: bool
    problems: list[str] = field(default_factory=list)
    lags: list[str] = field(default_factory=list)  # of a translation behind the English

    def sources(self, folders: tuple[str, ...] = ("notebooks", "solutions")) -> list[Path]:
        """The English ones first, since a translation is compared with them."""
        places = [self.place(folder, language) for language in LANGUAGES for folder in folders]
        return [path for place in places for path in sorted(place.glob("*.ipynb"))]

    def place(self, folder: str, language: str) -> Path:
        return self.root / folder if language == "en" else self.root / folder / language

    def name(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def typed_name(self, path: Path) -> str:
        """The path from where the user stands, which may be a folder inside the course."""
        here = Path.cwd().resolve()  # like `path`: Windows resolves a network drive to its server
        return Path(os.path.relpath(path, here)).as_posix()

    def report(self, to: list[str], path: Path, *faults: str) -> None:
        to += [f"{self.name(path)}: {fault}" for fault in faults]

    def try_notebook(self, source: Path, asked_for: bool) -> None:
        try:
            self.notebook(source)
        except CommandError as error:
            lagging = not asked_for and _language(source) != "en"
            self.report(self.lags if lagging else self.problems, source, str(error))

    def lags_behind(self, source: Path) -> list[str]:
        """What the translations of this notebook lack. Nothing is written."""
        trial = _Build(self.root, self.address, check=True, rerun=False, accept=False)
        for translation in _translations(source):
            trial.try_notebook(translation, asked_for=False)
        return trial.problems + trial.lags

    def say_what_a_translated_sheet_lacks(self, source: Path) -> None:
        warning = _(
            "{sheet} does not have question {ids}. Translate it, or grade with --leave-out {ids}."
        )
        if source.parent != self.root / "solutions":
            return
        for sheet_path in _translations(self.root / "exercises" / source.name):
            text = sheet_path.read_text(encoding="utf-8-sig", errors="replace")
            if ids := [q.id for q in _questions(source) if not re.search(rf"\b{q.name}\b", text)]:
                print(warning.format(sheet=self.name(sheet_path), ids=" ".join(ids)))

    def notebook(self, source: Path) -> None:
        """Bring one notebook, and all that is made from it, up to date."""
        notebook, language = notebooks.read(source), _language(source)
        kept = {key: value for key, value in notebook.metadata.items() if key == "sirlib"}
        notebook.update(metadata=_METADATA | kept, nbformat_minor=5)
        questions = _questions(source) if self.name(source).startswith("solutions/") else []
        pairs = self._pair_with_english(notebook, source) if language != "en" else []
        if questions and language == "en":
            sheets.tag_by_opening_words(notebook)
        if questions:
            sheets.stamp_solution(notebook, questions, language)
        self._stamp(notebook, source)
        if self.rerun:
            execute(notebook, source.parent)
            notebook.metadata["sirlib"] = {"ran": _fingerprint(notebook)}
        freeze_widgets(notebook)
        self._keep_fresh(source, notebooks.text_of(notebook))
        if self.check and notebook.metadata.get("sirlib", {}).get("ran") != _fingerprint(notebook):
            stale = _("{name} has stale outputs. Run: {command}")
            rerun = command("build", "--run", self.typed_name(source))
            self.problems.append(stale.format(name=self.name(source), command=rerun))
        self.report(self.lags, source, *compare_translated_cells.blemishes(pairs))
        if questions:
            self._make_sheet(notebook, source, questions)

    def everything_else(self) -> None:
        for readme in sorted(self.root.glob("README*.md")):
            with speaking(readme.stem.partition(".")[2] or "en"):
                text = stamp_readme(readme.read_text(encoding="utf-8-sig"), self.address)
            self._keep_fresh(readme, text)
        for path in self.sources(("exercises",)):
            solution = self.place("solutions", _language(path)) / path.name
            if not solution.exists():
                self.problems.append(
                    _("{sheet} has no solution. Delete it, or add {solution}.").format(
                        sheet=self.name(path), solution=self.name(solution)
                    )
                )
        english = [path for path in self.sources() if _language(path) == "en"]
        for language in LANGUAGES[1:]:
            if not self.place("notebooks", language).is_dir():
                continue
            for path in english:
                if not (translation := path.parent / language / path.name).exists():
                    self.report(self.lags, translation, _("This translation is missing."))
            for path, text, faults in message_catalogues.updated(self.root, language):
                self._keep_fresh(path, text)
                self.report(self.lags, path, *faults)

    def _pair_with_english(
        self, notebook: NotebookNode, source: Path
    ) -> list[compare_translated_cells.Pair]:
        if not (english := source.parents[1] / source.name).exists():
            raise CommandError(_("No English notebook has this name."))
        pairs = compare_translated_cells.pair(notebooks.read(english), notebook)
        if self.accept:
            compare_translated_cells.accept(pairs)
        if faults := list(compare_translated_cells.mismatches(pairs, self.typed_name(source))):
            raise CommandError("\n".join(faults))
        return pairs

    def _stamp(self, notebook: NotebookNode, path: Path) -> None:
        with speaking(_language(path)):
            stamp_setup(notebook, self.address, self.name(path))
        notebooks.name_cells(notebook)

    def _make_sheet(self, solution: NotebookNode, source: Path, questions: list[Question]) -> None:
        language = _language(source)
        path = self.place("exercises", language) / source.name
        with speaking(language):
            exercise = sheets.exercise_from(solution, questions)
        if language != "en":
            compare_translated_cells.accept(
                compare_translated_cells.pair(notebooks.read(path.parents[1] / path.name), exercise)
            )
        self._stamp(exercise, path)
        if language != "en":
            exercise.metadata["sirlib"] = {"blank": notebooks.contents(exercise)}
        text = notebooks.text_of(exercise)
        if not self.check and path.exists() and not _holds(path, text) and _worked_on(path):
            kept = files.set_aside(path, path.parent / "kept" / path.stem)
            edited = _("{name} had been edited. That version is now {kept}")
            print(edited.format(name=path.name, kept=kept))
        self._keep_fresh(path, text)
        # The grader must go on knowing this wording, since students keep it after it is changed.
        blank = [cell.source for cell in exercise.cells if not is_stamped(cell)]
        known, number = self.root / _WORDINGS, questions[0].sheet_number
        self._keep_fresh(known, wordings.with_wording(known, number, blank))

    def _keep_fresh(self, path: Path, text: str) -> None:
        if _holds(path, text):
            return
        if self.check:
            stale = _("{name} is stale. Run: {command}")
            self.problems.append(stale.format(name=self.name(path), command=command("build")))
        else:
            files.replace(path, [text])
            print(_("Wrote {path}").format(path=self.name(path)))


def _holds(path: Path, text: str) -> bool:
    return path.exists() and path.read_text(encoding="utf-8-sig", errors="replace") == text


def _language(path: Path) -> str:
    return path.parent.name if path.parent.name in LANGUAGES else "en"


def _translations(english: Path) -> list[Path]:
    paths = (english.parent / language / english.name for language in LANGUAGES[1:])
    return [path for path in paths if path.exists()]


def course_folder() -> Path:
    here = Path.cwd().resolve()
    for folder in (here, *here.parents):
        if (folder / "notebooks").is_dir() and (folder / "pyproject.toml").is_file():
            return folder
    raise CommandError(_("Run this inside the course's folder, the one that holds notebooks/."))


def _address(root: Path) -> str:
    try:
        settings = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8-sig"))
    except ValueError as error:
        unreadable = _("pyproject.toml cannot be read. Mend it: {error}")
        raise CommandError(unreadable.format(error=error)) from error
    return checked_address(settings.get("tool", {}).get("sirlib", {}).get("address", ""))


def _questions(solution: Path) -> list[Question]:
    if not (number := re.match(r"\d+", solution.name)):
        raise CommandError(_("A solution's name must start with the number of its sheet."))
    try:
        return sheet(int(number[0]))
    except ValueError as error:
        undefined = _("Define its questions in coursekit/questions/. {error}")
        raise CommandError(undefined.format(error=error)) from error


def _worked_on(exercise: Path) -> bool:
    """Whether somebody has typed in a sheet. An English cell's id is a digest of its text."""
    try:
        notebook = notebooks.read(exercise)
    except CommandError:
        return True
    if blank := notebook.metadata.get("sirlib", {}).get("blank"):
        return bool(blank != notebooks.contents(notebook))
    own = [cell for cell in notebook.cells if not is_setup(cell)]
    ids = [cell.get("id") for cell in own]
    notebooks.name_cells(notebook)
    return ids != [cell.id for cell in own]


def _fingerprint(notebook: NotebookNode) -> str:
    """Changes whenever the code does, and so whenever the saved outputs may be out of date."""
    code = [c.source for c in notebook.cells if c.cell_type == "code" and not is_setup(c)]
    return notebooks.short_digest(json.dumps(code))
