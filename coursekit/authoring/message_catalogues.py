"""Keep the gettext catalogues in step with the messages in the code.

Each folder of code has one, and so has each sheet, since a handout carries only its own.
"""

import io
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from coursekit.checker.kinds import texts
from coursekit.checker.lookup import sheet
from coursekit.cli import PACKAGES
from sirlib.data.bundled import notes_in
from sirlib.language import _

_EXTRACTORS = {".py": "python", ".html": "jinja2"}
_OPTIONS = {"newstyle_gettext": "true", "trimmed": "true", "silent": "false"}
_FIELD = re.compile(r"\{\w*(?:[.!:][^{}]*)?\}|%\(\w+\)[sdr]|%[sr]\b")
_HEADER = """\
# Model-translated. `sirlib build` adds and removes entries; edit only the translations.
msgid ""
msgstr ""
"Language: {language}\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Plural-Forms: nplurals=1; plural=0;\\n"

"""


def updated(root: Path, language: str) -> Iterator[tuple[Path, str, list[str]]]:
    """Each catalogue's path, the text that it should have, and what a translator must mend."""
    existing = {
        path: read_po(io.BytesIO(path.read_bytes()), language)
        for package in PACKAGES
        for path in sorted((root / package.name).rglob(f"*.{language}.po"))
    }
    done = {e.id: e for own in existing.values() for e in own if e.id and not _fault(e)}
    for path, template in _templates(root, language).items():
        catalogue = existing.get(path, Catalog(language))
        for entry in template:  # a message that has moved brings its translation along
            if entry.id not in catalogue and entry.id in done:
                catalogue[entry.id] = done[entry.id].clone()
        catalogue.update(template)  # a reworded message keeps its translation, marked fuzzy
        for entry in catalogue:
            entry.flags &= {"fuzzy"}
        plain = {"omit_header": True, "ignore_obsolete": True, "include_lineno": False}
        write_po(body := io.BytesIO(), catalogue, width=0, **plain)
        text = _HEADER.format(language=language) + body.getvalue().decode("utf-8").strip() + "\n"
        yield path, text, [fault for entry in catalogue if entry.id and (fault := _fault(entry))]


def _templates(root: Path, language: str) -> dict[Path, Catalog]:
    """The messages that each catalogue should have."""
    wanted: dict[Path, Catalog] = defaultdict(lambda: Catalog(language))
    for path in sorted(path for package in PACKAGES for path in (root / package.name).rglob("*")):
        stem = path.stem if _sheet_number(path) is not None else "messages"
        for message in _messages(path):
            wanted[path.with_name(f"{stem}.{language}.po")].add(message, "", [(path.name, 0)])
    return wanted


def _sheet_number(path: Path) -> int | None:
    found = re.fullmatch(r"sheet(\d+)\.py", path.name)
    return int(found[1]) if found else None


def _messages(path: Path) -> Iterator[str | tuple[str, ...]]:
    if path.suffix in _EXTRACTORS:
        yield from (
            f[1] for f in extract_from_file(_EXTRACTORS[path.suffix], path, options=_OPTIONS)
        )
    if (number := _sheet_number(path)) is not None:
        yield from (text for question in sheet(number) for text in texts(question) if text)
    if path.suffix == ".csv" and path.parent.name == "tables":
        yield notes_in(path)


def _last_form(forms: str | Sequence[str]) -> str:
    return forms if isinstance(forms, str) else forms[-1]


def _fault(entry: Message) -> str:
    """Of a message with a plural, the plural form has every field."""
    english, translated = _last_form(entry.id), _last_form(entry.string or "")
    if not translated or entry.fuzzy:
        return _("“{text}” needs translating.").format(text=english[:60])
    if set(_FIELD.findall(english)) != set(_FIELD.findall(translated)):
        return _("The translation of “{text}” has other fields.").format(text=english[:60])
    return ""
