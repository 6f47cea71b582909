"""What a handout carries: the student's side of the code, its own questions, and a font."""

import base64
import io
import re
import sys
import zipfile
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

import matplotlib

from coursekit.authoring.setup_cell import FONT
from coursekit.cli import PACKAGES, ROOT, CommandError, digest, files
from coursekit.cli.printed_commands import quoted
from sirlib.language import _
from sirlib.plots.fonts import FONT_PACKAGE, font_file

_INSTRUCTORS = ("authoring", "cli", "grading", "__main__.py")
# Everyday words of the subject whose kanji lie outside the first level.
_RARER_KANJI = "罹癒瘡痺癲癇喘嗽嘔痰瀉齟齬閾毀騙贅冪"
_LEVEL_ONE_ENDS = 47  # JIS X 0208 has symbols and kana in rows 1-8, and level 1 in rows 16-47


@cache
def version() -> str:
    """The same for all handouts made from this code, so that they can share one folder."""
    return digest({name: path.read_bytes().hex() for name, path in student_side()})[:8]


def archive(text: str, language: str, font: bool) -> str:
    """A ZIP in base64, for a notebook with this text. The same files give the same ZIP."""
    sheets = {int(n) for n in re.findall(r"""\b(?:check|hint|progress)\(\s*["']?(\d+)""", text)}
    contents = {
        name: path.read_bytes()
        for name, path in student_side()
        if _needed(name, sheets, language, reads_files="read_cases" in text)
    }
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as writer:
        for name, data in (contents | (small_font() if font else {})).items():
            writer.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 9)
    return base64.b64encode(packed.getvalue()).decode("ascii")


def student_side() -> Iterator[tuple[str, Path]]:
    for path in sorted(path for package in PACKAGES for path in package.rglob("*")):
        parts = path.relative_to(ROOT).parts
        litter = any(part.startswith((".", "__pycache__")) for part in parts)
        if path.is_file() and parts[1] not in _INSTRUCTORS and not litter:
            yield "/".join(parts), path


def _needed(name: str, sheets: Collection[int], language: str, reads_files: bool) -> bool:
    if name.endswith(".po") and not name.endswith(f".{language}.po"):
        return False
    if name.startswith("coursekit/questions/sheet"):
        return any(name.startswith(f"coursekit/questions/sheet{n:02}.") for n in sheets)
    return reads_files or not name.startswith("casefiles/")


def characters() -> str:
    """Latin, Greek, kana, punctuation and the 2,965 commonest kanji."""
    found = [chr(code) for code in (*range(0x20, 0x100), *range(0xFF01, 0xFFA0))]
    for row in range(1, _LEVEL_ONE_ENDS + 1):
        for place in range(1, 95):
            with suppress(UnicodeError):  # not every place is filled
                found.append(bytes([0xA0 + row, 0xA0 + place]).decode("euc_jp"))
    return "".join(found) + _RARER_KANJI + "–—−①②③④⑤⑥⑦⑧⑨⑩"


def small_font() -> dict[str, bytes]:
    """A cut-down copy of the font's package. Its licence allows that, if the licence goes too."""
    if not (whole := font_file()):
        raise CommandError(
            _("The Japanese font is not installed. Run: {command}").format(
                command=f"{quoted(sys.executable)} -m pip install {FONT}"
            )
        )
    key = digest(metadata.version(FONT_PACKAGE), characters())
    if not (small := Path(matplotlib.get_cachedir(), f"sirlib-{key}.otf")).exists():
        print(_("Preparing the font. This takes a few seconds, and only once."))
        files.replace(small, [_cut_down(whole)])
    (licence,) = (file for file in metadata.files(FONT_PACKAGE) or () if file.name == "LICENSE")
    package = {"__init__.py": b"", whole.name: small.read_bytes(), "LICENSE": licence.read_binary()}
    return {f"spare/{FONT_PACKAGE}/{name}": data for name, data in package.items()}


def _cut_down(whole: Path) -> bytes:
    from fontTools import subset

    options = subset.Options(layout_features=[], name_IDs=["*"], hinting=False, notdef_outline=True)
    options.drop_tables += ["BASE", "GPOS", "GSUB", "VORG", "vhea", "vmtx"]
    font, cutter = subset.load_font(whole, options), subset.Subsetter(options)
    cutter.populate(text=characters())
    cutter.subset(font)
    font.save(small := io.BytesIO())
    return small.getvalue()
