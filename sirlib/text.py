"""Text as people type it, in a form in which two spellings compare equal."""

import unicodedata


def fold(text: str) -> str:
    """Without differences of case, character width or spacing.

    >>> fold(" Ｔｏｋｙｏ\\u3000 ２３ ")
    'tokyo 23'
    """
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
