"""From the bytes of a file to its cells, its sheet and its author. No metadata is relied on."""

import ast
import base64
import json
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from coursekit.authoring.setup_cell import is_setup
from coursekit.checker.lookup import sheet, sheet_numbers
from coursekit.grading.excel_csv import decode
from coursekit.grading.records import Ungradable
from sirlib.language import LANGUAGES, N_, _

MAX_PICTURE = 8_000_000  # characters of base64: a photograph from a telephone fits
_PICTURES = (b"\x89PNG", b"\xff\xd8", b"GIF8", b"RIFF", b"<svg", b"<?xml")  # how they start
_ASK = N_("Ask for the sheet again, downloaded as .ipynb.")
_IMPOSTORS = {
    r"\Z": N_("The file is empty."),
    r"<": N_("The file is a web page (HTML), not a notebook."),
    r"%PDF": N_("The file is a PDF, not a notebook."),
    r"PK\x03\x04": N_("The file is a zip or an Office document, not a notebook."),
    r"\{": N_("The file is cut short or damaged."),
    r"(?s:.*?)^(import|from|def) ": N_("The file is a Python script, not a notebook."),
    r"": N_("The file is not a notebook."),
}
_DATA_URI = re.compile(r"data:image/[\w.+-]+;base64,([\w+/=]*)")


class SavedCell(NamedTuple):
    """A picture is in base64, or is "" if it is too large or of a kind that no page can show."""

    kind: str  # "code", "markdown" or "raw"
    source: str
    pictures: Sequence[str] = ()  # pasted into it, or among its outputs
    printed: str = ""  # the text of its outputs, with the names of errors
    ran_well: bool = False  # it was run, and raised nothing


class Notebook(NamedTuple):
    cells: list[SavedCell]  # all but the set-up cell
    language: str = ""  # if the set-up cell names one

    @property
    def title(self) -> str:
        prose = "\n".join(cell.source for cell in self.cells if cell.kind == "markdown")
        return title[1].strip()[:80] if (title := re.search(r"^# +(.*)", prose, re.M)) else ""

    @property
    def is_lesson(self) -> bool:
        return bool(re.match(r"(Lesson )?\d\d\b", self.title))

    @property
    def code(self) -> list[str]:
        return [cell.source for cell in self.cells if cell.kind == "code"]

    @property
    def shown_right(self) -> set[str]:
        """The questions with a tick in the saved outputs."""
        return {id for cell in self.cells for id in re.findall(r"✓ (\d+\.\d+)", cell.printed)}


def parse(data: bytes) -> Notebook:
    text = decode(data)[0].strip(" \t\r\n\0\x1a")
    try:
        content = json.loads(text, strict=False)
    except (ValueError, RecursionError):
        what = next(what for start, what in _IMPOSTORS.items() if re.match(start, text, re.M))
        raise _refusal(_(what)) from None
    try:
        cells = [_cell(cell) for cell in content["cells"]]
    except (AttributeError, KeyError, TypeError):
        raise _refusal(_("The file is JSON, but has no notebook's cells.")) from None
    set_up = [cell for cell in cells if _is_setup(cell)]
    named = re.findall(r"""use_language\(["'](\w+)""", "\n".join(cell.source for cell in set_up))
    language = next((language for language in named if language in LANGUAGES), "")
    return Notebook([cell for cell in cells if cell not in set_up], language)


def _is_setup(cell: SavedCell) -> bool:
    """The English title is enough, since a student may have replaced the code under it."""
    titled = cell.kind == "code" and cell.source.startswith(("# Set-up:", "# @title Set-up"))
    return titled or is_setup({"cell_type": cell.kind, "source": cell.source})


def _refusal(reason: str) -> Ungradable:
    return Ungradable(f"{reason} {_(_ASK)}")


def _cell(cell: dict[str, Any]) -> SavedCell:
    kind, source = cell["cell_type"], "".join(cell.get("source") or "").replace("\r\n", "\n")
    outputs = list(_dictionaries(cell.get("outputs")))
    bundles = [*_dictionaries(cell.get("attachments")), *_dictionaries(outputs, "data")]
    pictures = [picture for bundle in bundles for picture in _picture_in(bundle)]
    if kind != "code":
        pictures += [picture(text) for text in _DATA_URI.findall(source)]
        source = _DATA_URI.sub("data:", source)
    texts = [output.get(part) for output in outputs for part in ("text", "ename")]
    texts += [bundle.get("text/plain") for bundle in bundles]
    ran = bool(cell.get("execution_count") or outputs)
    raised = any(output.get("output_type") == "error" for output in outputs)
    return SavedCell(kind, source, pictures, "\n".join(map(_text, texts)), ran and not raised)


def _dictionaries(collection: Any, key: str = "") -> Iterator[dict[str, Any]]:
    """Those in a list or dictionary. Damaged outputs must not spoil the answers."""
    items = list(collection.values()) if isinstance(collection, dict) else collection
    for item in items if isinstance(items, list) else ():
        if isinstance(found := item.get(key) if key else item, dict):
            yield found


def _text(value: Any) -> str:
    return "".join(map(str, value)) if isinstance(value, list) else str(value or "")


def _picture_in(bundle: dict[str, Any]) -> list[str]:
    """A bundle holds one thing in several formats."""
    formats = [picture(_text(data)) for kind, data in bundle.items() if kind.startswith("image/")]
    return [max(formats, key=bool)] if formats else []


def picture(text: str) -> str:
    """The same in clean base64 if it is a picture that a page can hold, and otherwise ""."""
    with suppress(ValueError):
        data = text.encode("utf-8") if text.startswith("<") else base64.b64decode(text)
        if data.startswith(_PICTURES) and len(text) <= MAX_PICTURE:
            return base64.b64encode(data).decode("ascii")
    return ""


def defines(source: str, name: str) -> bool:
    """By the look of the text, so that it also holds for a cell that Python cannot read."""
    return bool(re.search(rf"^[^\S\n]*(def\s+{name}\b|(\w+, *)*{name}(, *\w+)*\s*=)", source, re.M))


def mentions(source: str, name: str) -> bool:
    return bool(re.search(rf"\b{name}\b", source))


def recognise(notebook: Notebook) -> int:
    """The sheet whose answers the notebook defines. A lesson may share a name or two with one."""
    text = "\n".join(cell.source for cell in notebook.cells)
    lesson = notebook.is_lesson
    signed = defines(text, "student_id") or re.search(r"^(progress|check)\(", text, re.M)
    counts = {}
    for number in sheet_numbers():
        count = sum(q.name in text and defines(text, q.name) for q in sheet(number))
        enough = 1 if signed else 2
        if lesson:
            enough = len(sheet(number)) // 2 + 1
        if count >= enough:
            counts[number] = count
    if not counts:
        reason = _("This notebook has no answers to any exercise sheet: “{title}”.")
        if lesson:
            reason = _("This is a lesson, not an exercise sheet: “{title}”.")
        raise _refusal(reason.format(title=notebook.title))
    best = max(counts, key=lambda number: counts[number])
    if rivals := [n for n in counts if n != best and 2 * counts[n] > counts[best]]:
        reason = _("It answers sheets {one} and {other}. Ask for one file for each.")
        raise Ungradable(reason.format(one=best, other=rivals[0]))
    return best


def stated(notebook: Notebook, name: str) -> str:
    """What the student typed for `student_name` or `student_id`, with or without quotes."""
    values = []
    assignment = rf"(?:^|;)[^\S\n]*{name}\s*=(.*?)(?=; *\w+ *=|$)"
    for typed in re.findall(assignment, "\n".join(notebook.code), re.M):
        try:
            value = ast.literal_eval(typed.strip())
        except (SyntaxError, ValueError, TypeError, MemoryError, RecursionError):
            value = "" if "(" in typed else typed.partition("#")[0].strip().strip("\"'“”‘’＂")
        if value is not ... and str(value).strip():
            values.append(unicodedata.normalize("NFC", str(value)).strip()[:100])
    return values[-1] if values else ""
