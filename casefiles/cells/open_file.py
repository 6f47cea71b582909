"""Find and open the file, read a workbook, and refuse what is no table."""

import io
import re
import warnings
import zipfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from casefiles.cells.csv_separators import find_separator, split
from casefiles.cells.tidy_cells import Grid, make_grid
from casefiles.decoding import decode
from casefiles.quoting import listing, literal
from sirlib.language import N_, _

MAX_BYTES = 100_000_000
SAVE_AS = N_('Open it in Excel or another spreadsheet and save the table as "CSV UTF-8".')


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


def check_size(size: int) -> None:
    """Refuse a file that is too large."""
    if size > MAX_BYTES:
        message = _(
            "The file holds {size:.0f} MB (unpacked), and read_cases stops at {limit:.0f} MB. "
            "Download a smaller part, such as one country."
        )
        raise ValueError(message.format(size=size / 1000000.0, limit=MAX_BYTES / 1000000.0))


def text_of(data: bytes, encoding: str | None) -> tuple[str, str]:
    """Give the text and its encoding, which is found unless it is given."""
    with suppress(UnicodeError, LookupError):
        text, name = (data.decode(encoding), encoding) if encoding else decode(data)
        if not re.search("[\x01-\x08]", text[:2000]):
            return text.lstrip("\ufeff"), name
    tried = [encoding] if encoding else ["utf-8", "cp932", "cp1252"]
    cause = _("The file cannot be read as text in {encodings}.").format(encodings=listing(tried))
    raise ValueError(f"{cause} {_(SAVE_AS)}")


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
