"""From a file's bytes to text: UTF-8, UTF-16, Shift_JIS or a Western code page."""

import codecs
import re
from collections.abc import Iterator
from itertools import islice

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",  # before UTF-16's, with which it starts
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_SAMPLE = 2000  # enough of a file to tell its encoding by
_RARE_KANJI = 0x99  # in Shift_JIS, the first byte from which the second-level kanji start


def decode(data: bytes, local: str = "cp1252", errors: str = "strict") -> tuple[str, str]:
    """The text and its encoding. `local` is the code page that this computer's Excel would use.

    Bytes that fit no encoding raise UnicodeError, unless `errors` is "replace".
    """
    candidates, doubtful = list(_candidates(data, local)), []
    for encoding in candidates:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if encoding != "cp932" or local == "cp932" or looks_japanese(text):
            return text.lstrip("\ufeff"), encoding
        doubtful.append(encoding)
    last_resort = doubtful[0] if doubtful and errors == "replace" else candidates[-1]
    return data.decode(last_resort, errors).lstrip("\ufeff"), last_resort


def _candidates(data: bytes, local: str) -> Iterator[str]:
    start = data[:_SAMPLE]
    if marked := [name for mark, name in _BYTE_ORDER_MARKS.items() if start.startswith(mark)]:
        yield marked[0]
    elif start.count(0) > len(start) / 8:  # in UTF-16, one byte of each digit and comma is zero
        yield "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    else:
        yield from ("utf-8", "cp932", local, "cp1252")


def looks_japanese(text: str) -> bool:
    """Tell Shift_JIS from Western accents, which it turns into stray, mostly rare characters."""
    runs = [match[0] for match in islice(re.finditer(r"[^\x00-\x7f]{1,50}", text), _SAMPLE)]

    def everyday(run: str) -> bool:
        encoded = [letter.encode("cp932", "replace") for letter in run]
        common = sum(len(pair) == 2 and pair[0] < _RARE_KANJI for pair in encoded)
        return common >= 2 or bool(re.search("^[年月火水木金土日第週人数計男女～]$|[ｦ-ﾟ]{3}", run))

    return 2 * sum(len(run) for run in runs if everyday(run)) > sum(map(len, runs))
