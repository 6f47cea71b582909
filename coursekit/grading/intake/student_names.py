"""People's names, as platforms, worksheets and students themselves spell them."""

import re
import unicodedata
from collections.abc import Iterable

from coursekit.grading.records import EXAMPLE_ID
from sirlib.language import _
from sirlib.text import fold

MAX_LISTED = 3  # enough to show what is meant, in a note that must fit a cell


def as_in_path(name: str) -> str:
    """What is left of a name once Moodle has made it part of a file's name.

    >>> as_in_path("O'Neil_&_Co")
    'oneil co'
    """
    return fold(re.sub(r"""&?amp;|[&<>"`|':\\/]""", "", fold(name)).replace("_", " "))


def words(name: str) -> list[str]:
    """Without the accents on Latin letters, which a file's name may have lost."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", as_in_path(name)))
    return re.findall(r"\w+", unicodedata.normalize("NFC", bare))


def spelling(name: str) -> str:
    return "".join(words(name))


def same(one: str, other: str) -> bool:
    """The same name, whichever part comes first, and however it is spaced.

    >>> same("山田花子", "花子 山田"), same("Lee, José", "Jose Lee"), same("山田 花子", "山田 花")
    (True, True, False)
    """
    if sorted(words(one)) == sorted(words(other)):
        return bool(words(one))
    return spelling(one) in _turned(other) or spelling(other) in _turned(one)


def _turned(name: str) -> set[str]:
    parts = words(name)
    return {"".join(parts[n:] + parts[:n]) for n in range(len(parts))}


def agree(one: str, other: str) -> bool:
    """The same name, perhaps with more words such as a login.

    >>> agree("山田花子", "山田 花子"), agree("a01 Ann Lee", "Lee, Ann"), agree("Ann", "Ann Lee")
    (True, True, False)
    """
    fewer, more = sorted((set(words(one)), set(words(other))), key=len)
    return same(one, other) or (len(fewer) > 1 and fewer <= more)


def own_id(student_id: str) -> str:
    """The ID in a form that can be compared. A worked solution's is nobody's."""
    return "" if fold(student_id) == EXAMPLE_ID else fold(student_id)


def listed(items: Iterable[str], most: int = MAX_LISTED) -> str:
    names = list(dict.fromkeys(items))
    if len(names) <= most:
        return ", ".join(names)
    return _("{names} and {count} more").format(
        names=", ".join(names[:most]), count=len(names) - most
    )
