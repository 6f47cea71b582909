"""The pages for reading. Sphinx lays them out from the saved outputs, and Pagefind indexes them."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from coursekit.authoring.site.contents import Item, edition
from coursekit.authoring.site.pages.sources import Sources
from coursekit.cli import CommandError
from sirlib.language import _, speaking


def write(course: Path, items: Sequence[Item], site: Path, live: Callable[..., str]) -> None:
    """`live(item)` is the address that runs an item in the browser; it also takes a cell's id."""
    for language in dict.fromkeys(item.language for item in items):
        with tempfile.TemporaryDirectory() as scratch:
            source, built = Path(scratch, "source"), Path(scratch, "built")
            with speaking(language):
                Sources(course, items, language, live).write(source, built)
            settings = ["-c", str(Path(__file__).parent), "-D", f"language={language}"]
            _run("sphinx", "-q", "-W", *settings, "-d", f"{scratch}/cache", str(source), str(built))
            # Every page loads Sphinx's own index, which misses most Japanese words.
            (built / "searchindex.js").write_bytes(b"")
            parts = ["--root-selector", "article", "--exclude-selectors", ".headerlink, .math"]
            _run("pagefind_bin_extended", "--site", str(built), *parts)
            shutil.copytree(built, site / edition(language), dirs_exist_ok=True)


def _run(tool: str, *arguments: str) -> None:
    command = [sys.executable, "-X", "utf8", "-m", tool, *arguments]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        problem = _("{tool} could not make the pages. Mend what it names, and run this again:")
        raise CommandError(f"{problem.format(tool=tool)}\n{(done.stderr or done.stdout)[-3000:]}")
