"""Keep a translated notebook in step with its English source, cell for cell.

A translated cell takes its id and its tags from the English one, so what is private there is
private here. Its metadata `translates` is a digest of the English that it was made from.
"""

import ast
import io
import re
import tokenize
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from difflib import SequenceMatcher

from markdown_it import MarkdownIt
from nbformat import NotebookNode

from coursekit.authoring.notebooks import short_digest
from coursekit.authoring.setup_cell import is_stamped
from coursekit.cli import CommandError
from coursekit.cli.printed_commands import command
from sirlib.language import _

_MATHS = re.compile(r"\$\$.*?\$\$|\$[^$\n]+\$", re.S)
_NOT_PROSE = re.compile(rf"```.*?```|`[^`]*`|{_MATHS.pattern}|\]\([^)]*\)|<[^>]*>", re.S)
_SENTENCE = re.compile(r"[A-Za-z]+(?:,? [a-z]+){3,}")  # a name or a title has capitals
_PHRASE = re.compile(r"[A-Za-z]{2,},? \(?[a-z]{2,}")
# The values of `side=`, `loc=` and `observed_is=`, which are Python and stay English.
_OPTION = re.compile("(above|below|upper|lower|center) (left|right|center)|new cases|running total")
_MONTHS = 12  # Japanese writes months, and words such as "two", in digits

Pair = tuple[NotebookNode, NotebookNode]


def pair(english: NotebookNode, translated: NotebookNode) -> list[Pair]:
    """Match the cells by position, and hand over the English ids and tags."""
    ours, theirs = ([c for c in book.cells if not is_stamped(c)] for book in (english, translated))
    if [cell.cell_type for cell in ours] != [cell.cell_type for cell in theirs]:
        raise CommandError("\n".join(_unmatched(ours, theirs)))
    for source, cell in zip(ours, theirs, strict=True):
        cell.id = source.id
        cell.metadata.pop("tags", None)
        cell.metadata.update({k: v for k, v in source.metadata.items() if k == "tags"})
    return list(zip(ours, theirs, strict=True))


def accept(pairs: list[Pair]) -> None:
    """Record that each cell translates the English as it stands."""
    for source, cell in pairs:
        cell.metadata["translates"] = short_digest(source.source)


def mismatches(pairs: list[Pair], path: str) -> Iterator[str]:
    """Where the text is out of step, which is reason enough to make no sheet from it."""
    for source, cell in pairs:
        text = _opening(cell)
        if cell.metadata.get("translates") != short_digest(source.source):
            yield _(
                "The cell “{text}” is stale. Translate the English as it stands, "
                "then run: {command}"
            ).format(text=text, command=command("build", "--translated", path))
        elif cell.cell_type == "code" and _skeleton(cell.source) != _skeleton(source.source):
            yield _("The cell “{text}” has other code than the English.").format(text=text)
        elif odd := _maths(source) ^ _maths(cell):
            yield _("The cell “{text}” has other maths than the English: {maths}").format(
                text=text, maths="  ".join(sorted(odd))
            )


def blemishes(pairs: list[Pair]) -> Iterator[str]:
    """What a reader would notice: other numbers, English left in, or bold that does not render."""
    for source, cell in pairs:
        text, wanted, printed = _opening(cell), _numbers(source), _numbers(cell)
        extra = [n for n in printed - wanted if not (n.is_integer() and 0 < n <= _MONTHS)]
        if odd := [*(wanted - printed), *extra]:
            yield _("The cell “{text}” prints other numbers than the English: {numbers}").format(
                text=text, numbers=odd
            )
        if left := _phrases(source) & _phrases(cell):
            yield _("The cell “{text}” is not fully translated: {words}").format(
                text=text, words=" / ".join(sorted(left))
            )
        if cell.cell_type == "markdown" and (stray := _stray_asterisks(cell.source)):
            yield _(
                "The cell “{text}” would show its asterisks. Move the punctuation outside them, "
                "or put a space after them: {words}"
            ).format(text=text, words=stray)


def _unmatched(ours: list[NotebookNode], theirs: list[NotebookNode]) -> Iterator[str]:
    wanted = [(cell.cell_type, short_digest(cell.source)) for cell in ours]
    found = [(cell.cell_type, cell.metadata.get("translates")) for cell in theirs]
    for change, a, b, c, d in SequenceMatcher(None, wanted, found, autojunk=False).get_opcodes():
        if change != "equal":
            for cell in ours[a:b]:
                yield _("The English cell “{text}” is missing.").format(text=_opening(cell))
            for cell in theirs[c:d]:
                yield _("The cell “{text}” translates no English cell.").format(text=_opening(cell))


def _opening(cell: NotebookNode) -> str:
    return " ".join(re.sub("<!--.*?-->", "", cell.source).split())[:40]


class _WithoutWords(ast.NodeTransformer):
    """Blanks every string. An f-string keeps its fields, in any order."""

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        return ast.Constant("") if isinstance(node.value, str) else node

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        fields = [part for part in node.values if isinstance(part, ast.FormattedValue)]
        for field in fields:
            field.value = self.visit(field.value)
        return ast.Constant(" ".join(sorted(map(ast.dump, fields))))


def _skeleton(code: str) -> str:
    """The markers of a solution count as code, since they decide what students see."""
    marked = re.sub(r"### (BEGIN|END) SOLUTION", r"\1_SOLUTION", code)
    try:
        return ast.dump(_WithoutWords().visit(ast.parse(marked)))
    except SyntaxError:
        return code


def _maths(cell: NotebookNode) -> set[str]:
    """Without the words in \\text{...}, the spacing, and a closing comma or full stop."""
    found = _MATHS.findall(cell.source) if cell.cell_type == "markdown" else []
    return {re.sub(r"\\text\{[^}]*\}|\\[ ,;]|[\s$]", "", maths).rstrip(".,") for maths in found}


def _printed(cell: NotebookNode) -> str:
    outputs = cell.get("outputs", ())
    text = "\n".join(o.get("text") or o.get("data", {}).get("text/plain", "") for o in outputs)
    return re.sub(r"(?m)^<.*>$", "", text)  # as in <Figure size 700x360 with 1 Axes>


def _numbers(cell: NotebookNode) -> Counter[float]:
    return Counter(map(float, re.findall(r"(?:(?<![\w.])-)?\d+(?:\.\d+)?", _printed(cell), re.A)))


def _phrases(cell: NotebookNode) -> set[str]:
    """Runs of English words: in prose, or in comments, strings and what they print."""
    if cell.cell_type != "code":
        return set(_SENTENCE.findall(_NOT_PROSE.sub("|", cell.source)))
    texts = []
    with suppress(SyntaxError, tokenize.TokenError):
        tokens = tokenize.generate_tokens(io.StringIO(cell.source).readline)
        texts += [token.string for token in tokens if token.type == tokenize.COMMENT]
        constants = (n.value for n in ast.walk(ast.parse(cell.source)) if type(n) is ast.Constant)
        texts += [
            text for text in constants if isinstance(text, str) and not _OPTION.fullmatch(text)
        ]
    return {*filter(_PHRASE.search, texts), *_SENTENCE.findall(_printed(cell))}


def _stray_asterisks(text: str) -> str:
    """Markdown does not close bold after punctuation unless a space follows, as in English."""
    blocks = MarkdownIt("js-default").parse(_MATHS.sub("$", text))
    words = (part.content for b in blocks for part in b.children or () if part.type == "text")
    return next((found[0] for w in words if (found := re.search(r".{0,9}\*.{0,9}", w))), "")
