"""Reading what Excel saves, and writing files that are safe to open in it."""

import codecs
import csv
import io
import locale
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from casefiles.decoding import decode as decode_text
from coursekit.cli import CommandError, digest, files
from sirlib.language import _
from sirlib.text import fold

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx and .xls
_FORMULA_SIGN = "[-=+@－＝＋＠]"


class Table(NamedTuple):
    data: bytes
    encoding: str
    separator: str
    rows: list[list[str]]


def decode(data: bytes) -> tuple[str, str]:
    """The text and its encoding. Excel's plain CSV is in the code page of the computer."""
    return decode_text(data, locale.getencoding(), errors="replace")


def read(path: Path) -> Table:
    try:
        data = path.read_bytes()
    except OSError as error:
        problem = _("{path} cannot be opened ({cause}). Check the name, and close it in Excel.")
        raise CommandError(problem.format(path=path, cause=error.strerror)) from error
    if data.startswith(_WORKBOOK_STARTS):
        problem = _('{path} is a workbook, not CSV. Open it in Excel and save it as "CSV UTF-8".')
        raise CommandError(problem.format(path=path))
    text, encoding = decode(data)
    top = re.split("[\r\n]+", text[:20_000])[:6]
    heading = next((line for line in top if len(re.findall(r"[,;\t|]\W*\w", line)) > 1), top[0])
    separator = max(",;\t|", key=heading.count)
    csv.field_size_limit(2**31 - 1)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
    try:
        return Table(data, encoding, separator, list(reader))
    except csv.Error as error:
        problem = _(
            '{path} has a stray quotation mark (") on or above line {line}. Remove it in Notepad.'
        )
        raise CommandError(problem.format(path=path, line=reader.line_num)) from error


def number(cell: str) -> float | None:
    """A mark as people type it.

    >>> number("1,5"), number(" ２ "), number("2?"), number("nan")
    (1.5, 2.0, None, None)
    """
    text = fold(cell).lstrip("'").replace(",", ".")
    return float(text) if re.fullmatch(r"\+?(\d+\.?\d*|\.\d+)", text) else None


def as_text(text: str) -> str:
    """Put an apostrophe before what Excel would turn into a formula, a date or another number.

    >>> [as_text(text) for text in ("=1+1", "00123", "3-4", "20261234", "A-1")]
    ["'=1+1", "'00123", "'3-4", '20261234', 'A-1']
    """
    text = no_formula(" ".join(re.sub(r"[\x00-\x1f]", " ", text).split()))
    changed = re.fullmatch(r"\d[\d .,/:%e+-]*|true|false", fold(text))
    return f"'{text}" if changed and not re.fullmatch(r"[1-9][0-9]{0,10}", text) else text


def no_formula(text: str) -> str:
    return re.sub(rf'(^|;[ "]*)(?={_FORMULA_SIGN})', r"\1'", text)


def from_text(cell: str) -> str:
    """Without the apostrophes that `as_text` adds.

    >>> [from_text(cell) for cell in ("'-1 for units", "'0012", "'Tis so")]
    ['-1 for units', '0012', "'Tis so"]
    """
    plain = re.sub(rf"""(^|;[ "]*)'(?={_FORMULA_SIGN})""", r"\1", cell.strip())
    return plain[1:] if plain.startswith("'") and as_text(plain[1:]) == plain else plain


def text_of(rows: Iterable[Iterable[Any]], separator: str = ",") -> str:
    writer = csv.writer(text := io.StringIO(), delimiter=separator)
    writer.writerows([f"{c:g}" if isinstance(c, float) else c for c in row] for row in rows)
    return text.getvalue()


def locked(path: Path) -> str:
    problem = _("{path} could not be updated. Close it in Excel, then give the same command again.")
    return problem.format(path=path)


def write(path: Path, rows: Iterable[Iterable[Any]], out: Path) -> list[str]:
    """Write a table, keeping a copy of one that somebody has edited. Gives any problem."""
    receipt = out / "cache" / f"{path.name}.written"
    data = codecs.BOM_UTF8 + text_of(rows).encode("utf-8", "replace")  # Excel needs the BOM
    try:
        if path.exists():
            if (found := path.read_bytes()) == data:
                return []
            if not receipt.exists() or receipt.read_text(encoding="utf-8") != digest(found.hex()):
                kept = files.set_aside(path, path.with_name(f"{path.stem}_edited"))
                remark = _("{name} had been changed by hand. That version is now {path}.")
                print(remark.format(name=path.name, path=kept))
        files.replace(path, [data])
    except PermissionError:
        return [locked(path)]
    files.replace(receipt, [digest(data.hex())])
    return []
