"""Mark a graded folder in the browser, one question at a time."""

import argparse
import signal
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from coursekit.grading import graded_folder, grading_again
from coursekit.grading.marking_page.actions import Actions
from coursekit.grading.marking_page.server import Server
from coursekit.grading.reports import gradebook
from sirlib.language import N_, _

SUMMARY = N_("Mark a graded folder in the browser, one question at a time.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help=_("the --out folder of sirlib grade"))
    add("--no-browser", action="store_true", help=_("only print the page's address"))


def run(args: argparse.Namespace) -> int:
    actions = Actions(args.folder)
    actions.publish()
    for other in sorted(args.folder.glob(f"{grading_again.OTHER_ASSIGNMENTS}/{gradebook.NAME}")):
        print(_("Another sheet's results are in {path}.").format(path=other.parent))
    with Server(actions) as server, suppress(KeyboardInterrupt):
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, signal.default_int_handler)  # finish as after Ctrl+C
        print(_("The marking page is at {address}").format(address=server.address))
        print(
            _("Each mark is saved at once. Press Ctrl+C here when you have finished."), flush=True
        )
        if not args.no_browser:  # in a thread, since some browsers return only when they are closed
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        server.serve_forever()
    return graded_folder.finish(*actions.publish())
