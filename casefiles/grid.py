"""From the bytes of a file to a grid of tidy text cells."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from casefiles.dates import stamp
from casefiles.decoding import decode
from casefiles.messages import listing, literal
from casefiles.numbers import MISSING, is_number
from sirlib.language import N_, _

MAX_BYTES = 100_000_000
EMPTY, GAP, NUMBER, TIME, TEXT = range(5)
SAVE_AS = N_('Open it in Excel or another spreadsheet and save the table as "CSV UTF-8".')
INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u202a-\u202e\u2060\x00\x1a]")
FOOTNOTE = re.compile("(?<=[0-9０-９]) ?[⁰¹²³⁴-⁹①-⑳]+")


@dataclass
class Grid:
    """The rows that are not blank."""

    cells: np.ndarray  # text, rows by columns
    kinds: np.ndarray  # EMPTY, GAP, NUMBER, TIME or TEXT for each cell
    lines: np.ndarray  # each row's line in the file
    widths: np.ndarray  # how many cells each row had there, empty ones included
    separator: str
    encoding: str = ""

    @cached_property
    def filled(self) -> np.ndarray:
        """How many cells of each row are not empty."""
        return (self.kinds != EMPTY).sum(axis=1)

    @cached_property
    def valued(self) -> np.ndarray:
        return (self.kinds == NUMBER) | (self.kinds == TIME)

    def numeric(self, rows: np.ndarray) -> np.ndarray:
        """Mark the columns that hold numbers in these rows, and at most twice as many words."""
        numbers, texts = ((self.kinds[rows] == kind).sum(axis=0) for kind in (NUMBER, TEXT))
        return (numbers > 0) & (2 * numbers >= texts)

    def without(self, rows: np.ndarray) -> "Grid":
        parts = (self.cells, self.kinds, self.lines, self.widths)
        cells, kinds, lines, widths = (part[~rows] for part in parts)
        return replace(self, cells=cells, kinds=kinds, lines=lines, widths=widths)


def tidy(value: Any) -> str:
    """Write a cell as text, without full-width forms and stray spaces.

    >>> tidy(" １２３ "), tidy(7.0)
    ('123', '7')
    """
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, float):
        # A fourth decimal keeps a spreadsheet's 1.234 from looking like a thousand.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(float(value)).removesuffix(".0"))
    text = "" if value is None else str(value)
    if not text.isascii() or not text.isprintable():
        text = FOOTNOTE.sub("*", INVISIBLE.sub("", text))
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    return " ".join(text.split())


def kind_of(text: str) -> int:
    """Sort a tidy cell into one of the five kinds."""
    if not text:
        return EMPTY
    if text.isdecimal() or is_number(text):
        return NUMBER
    if MISSING.fullmatch(text):
        return GAP
    return TIME if stamp(text) else TEXT


def make_grid(rows: Iterable[tuple[int, Sequence[Any]]], separator: str) -> Grid:
    """Build a grid from numbered rows, looking at each distinct cell only once."""
    codes: dict[Any, int] = {"": 0, None: 0}
    flat: list[int] = []
    shape: list[int] = []
    for line, row in rows:
        coded = [codes.setdefault(cell, len(codes)) for cell in row]
        while coded and not coded[-1]:
            coded.pop()
        if coded:
            flat += coded
            shape += line, len(row) if separator else 0, len(coded)
    lines, widths, used = np.array(shape, dtype=int).reshape(-1, 3).T
    if len(used) * used.max(initial=0) > 20 * len(flat) + 1_000_000:
        message = _(
            "Line {line} has {n} cells, far more than the other lines. Delete what does not belong "
            "to the table and save the file again."
        )
        raise ValueError(message.format(line=lines[used.argmax()], n=used.max()))
    grid = np.zeros((len(used), used.max(initial=1)), dtype=np.int32)
    grid[np.arange(grid.shape[1]) < used[:, None]] = flat
    del flat, shape
    texts = np.array([tidy(cell) for cell in codes], dtype=object)
    kinds = np.array([kind_of(text) for text in texts], dtype=np.int8)[grid]
    keep = kinds.any(axis=1)
    return Grid(texts[grid[keep]], kinds[keep], lines[keep], widths[keep], separator)


def text_of(data: bytes, encoding: str | None) -> tuple[str, str]:
    """Give the text and its encoding, which is found unless it is given."""
    with suppress(UnicodeError, LookupError):
        text, name = (data.decode(encoding), encoding) if encoding else decode(data)
        if not re.search("[\x01-\x08]", text[:2000]):
            return text.lstrip("\ufeff"), name
    tried = [encoding] if encoding else ["utf-8", "cp932", "cp1252"]
    cause = _("The file cannot be read as text in {encodings}.").format(encodings=listing(tried))
    raise ValueError(f"{cause} {_(SAVE_AS)}")


def is_data(row: Sequence[str]) -> bool:
    """Say whether a row has several cells, with a number or a date among them."""
    return len(row) > 1 and any(kind_of(tidy(cell)) in (NUMBER, TIME) for cell in row[:50])


def split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Give each row with its line number."""
    source = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8")  # leaner than StringIO
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num > line:
                inner = (part for cell in row for part in cell.split("\n")[1:])
                if any(is_data(part.split(separator)) for part in inner):
                    raise csv.Error
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        message = _(
            'Line {line} has a quotation mark (") that is never closed, or a cell too long for a '
            "table. Correct that line and save the file again."
        )
        raise ValueError(message.format(line=line)) from None


def find_separator(text: str) -> str:
    """Take the first separator that splits many lines well; commas also occur in numbers."""
    lines = [line[:2000] for line in text[:500_000].splitlines() if line.strip()][:300]
    scores = {
        mark: sum(is_data(next(csv.reader([line], delimiter=mark))) for line in lines)
        for mark in "\t;|,，、"
    }
    best = max(scores.values())
    if not best and 2 * sum(kind_of(tidy(line)) == TIME for line in lines) > len(lines):
        return "\t"  # one column of dates, whose spaces separate nothing
    return next((mark for mark, score in scores.items() if 2 * score > best), " ")


def check_size(size: int) -> None:
    """Refuse a file that is too large."""
    if size > MAX_BYTES:
        message = _(
            "The file holds {size:.0f} MB (unpacked), and read_cases stops at {limit:.0f} MB. "
            "Download a smaller part, such as one country."
        )
        raise ValueError(message.format(size=size / 1000000.0, limit=MAX_BYTES / 1000000.0))


def read_workbook(data: bytes) -> dict[str, Grid]:
    """Read the visible sheets of an xlsx file."""
    import openpyxl

    with suppress(zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(sum(member.file_size for member in archive.infolist()))
    grids = {}
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()  # the stated size is often wrong
                    grids[sheet.title] = make_grid(enumerate(sheet.values, 1), "")
    except Exception as error:  # openpyxl has no error type of its own for a broken file
        message = _(
            "The file is a zip archive, a damaged workbook or a spreadsheet other than xlsx. "
            "If it is an archive, unpack it and give the name of the file inside. If not, open it "
            'in Excel or another spreadsheet and save the table as "CSV UTF-8".'
        )
        raise ValueError(message) from error
    return grids


def why_missing(path: str, file: Path) -> str:
    """Say why there is no such file, and what there is instead."""
    if "://" in path:
        return _("{path} is a web address. Download the file and give its name.").format(path=path)
    if re.search("[\x00-\x1f]", path):
        return _(
            "There is no file {path}. Python gives a backslash a meaning of its own, so write "
            'a Windows path with / instead, as in "C:/Users/me/cases.csv".'
        ).format(path=literal(path))
    folder = next(parent for parent in (file.absolute() / "_").parents if parent.is_dir())
    tables = (".csv", ".tsv", ".txt", ".xlsx")
    nearby = sorted(f.name for f in folder.glob("*") if f.suffix.lower() in tables)
    cause = _("There is no file {path}. Check the name, or put the file beside your notebook.")
    holds = _("The folder {folder} holds no tables.")
    if nearby:
        holds = _("The folder {folder} holds {files}.")
    return f"{cause} {holds}".format(path=literal(path), folder=folder, files=listing(nearby, 10))


def read_grids(path: str, encoding: str | None) -> dict[str, Grid]:
    """Read a file into one grid for each sheet. A text file has one, without a name."""
    file = Path(path).expanduser()
    if "://" in path or not file.is_file():
        raise FileNotFoundError(why_missing(path, file))
    check_size(file.stat().st_size)
    try:
        data = file.read_bytes()
    except OSError as error:
        text = _("The file cannot be opened ({reason}). If it is open in Excel, close it.")
        raise ValueError(text.format(reason=error.strerror)) from None
    if data.startswith(b"PK\x03\x04"):
        return read_workbook(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        cause = _("The file is an old (.xls) or password-protected workbook.")
        raise ValueError(f"{cause} {_(SAVE_AS)}")
    if data.startswith(b"\x1f\x8b"):
        message = _("The file is compressed. Unpack it and give the name of the file inside.")
        raise ValueError(message)
    text, encoding = ("%PDF", "") if data.startswith(b"%PDF") else text_of(data, encoding)
    if re.match(r'\s*(%PDF|<[!?]|<html|<table|\{\s*"|\[\s*[{\[])', text, re.I):
        message = _(
            "The file is a web page, a PDF or JSON, not a table. Look for a link on the agency's "
            "page that says CSV or Excel, and download that."
        )
        raise ValueError(message)
    separator = find_separator(text)
    return {"": replace(make_grid(split(text, separator), separator), encoding=encoding)}
