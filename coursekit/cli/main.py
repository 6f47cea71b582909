"""The `sirlib` command. A subcommand's module has `SUMMARY`, `add_arguments` and `run`."""

import argparse
import io
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from coursekit.checker.lookup import sheet, sheet_numbers
from coursekit.cli import CommandError
from coursekit.cli.printed_commands import program
from sirlib.language import N_, _, use_language

COMMANDS = {
    "build": "coursekit.authoring.build",
    "handout": "coursekit.authoring.handout",
    "site": "coursekit.authoring.site.command",
    "grade": "coursekit.grading.command",
    "mark": "coursekit.grading.marking_page.command",
    "merge": "coursekit.grading.marks.merge",
    "term": "coursekit.grading.term.command",
}

# argparse looks its own words up through its `_`. These are the ones that an instructor meets.
_ARGPARSE = [
    N_("usage: "),
    N_("positional arguments"),
    N_("options"),
    N_("show this help message and exit"),
    N_("%(prog)s: error: %(message)s\n"),
    N_("the following arguments are required: %s"),
    N_("unrecognized arguments: %s"),
    N_("argument %(argument_name)s: %(message)s"),
    N_("expected one argument"),
    N_("invalid choice: %(value)r (choose from %(choices)s)"),
]


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # Windows code pages lack many names' letters
        sys.stdout.reconfigure(errors="replace")
    words = list(sys.argv[1:] if argv is None else argv)
    use_language("ja" if "--ja" in words else "en")  # before the help is written
    vars(argparse)["_"] = _
    words = [word for word in words if word != "--ja"]
    try:
        args = _parser(words).parse_args(words)
        _load_questions()
        return int(args.run_command(args))
    except (CommandError, OSError) as error:
        print(f"sirlib {args.command}: {error}", file=sys.stderr)
        return 1
    finally:
        use_language("en")


def _parser(words: list[str]) -> argparse.ArgumentParser:
    about = _("Tools for the course's instructors.")
    parser = argparse.ArgumentParser(prog=program(), description=about)
    parser.add_argument("--ja", action="store_true", help=_("give messages and pages in Japanese"))
    commands = parser.add_subparsers(dest="command", required=True)
    # Only the command that was asked for is imported, since build's libraries take seconds.
    for name in words[:1] if words and words[0] in COMMANDS else COMMANDS:
        module = import_module(COMMANDS[name])
        command = commands.add_parser(name, help=_(module.SUMMARY), description=_(module.SUMMARY))
        command.set_defaults(run_command=module.run)
        module.add_arguments(command)
    return parser


def _load_questions() -> None:
    """A mistake in a question must stop every command, before anything is written."""
    for number in sheet_numbers():
        try:
            sheet(number)
        except Exception as error:
            name = f"sheet{number:02}.py"
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if Path(frame.filename).name == name]
            raise CommandError(
                _("{file} has a mistake on or near line {line}. Mend it: {error}").format(
                    file=f"coursekit/questions/{name}",
                    line=error.lineno if isinstance(error, SyntaxError) else (lines or [1])[-1],
                    error=getattr(error, "msg", error),
                )
            ) from error
