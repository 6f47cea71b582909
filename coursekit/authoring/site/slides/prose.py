"""A lesson's Markdown, in blocks and sentences."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from unicodedata import east_asian_width

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, double_inline=True)
_SENTENCE_END = re.compile(r'(?:[.?!][*")]*\s+(?![a-z\d])|[。？][」）]?)')


@dataclass(frozen=True)
class Block:
    """`kind` is markdown-it's name for it. A list has `items`, without their bullets or numbers."""

    kind: str
    text: str
    folded: bool
    items: tuple[str, ...]


def blocks(source: str) -> Iterator[Block]:
    """A fold-out gives its title in bold, and then its contents."""
    lines, folded = source.splitlines(), False

    def text(node: SyntaxTreeNode) -> str:
        return "\n".join(lines[slice(*node.map or (0, 0))]).strip()

    for node in SyntaxTreeNode(MARKDOWN.parse(source)).children:
        if node.type == "html_block" and re.match("</?details", node.content):
            if folded := node.content.startswith("<details"):
                title = re.sub("</?(details|summary)[^>]*>", "", text(node))
                yield Block("fold_title", title, folded, ())
        else:
            items = node.children if node.type.endswith("_list") else []
            bare = tuple(re.sub(r"^\S+\s+", "", text(item)) for item in items)
            yield Block(node.type, text(node), folded, bare)


def sentences(paragraph: str) -> list[str]:
    """No sentence ends inside maths, code, emphasis or brackets."""
    found, start = [], 0
    for end in _SENTENCE_END.finditer(paragraph):
        sentence = paragraph[start : end.end()]
        plain = re.sub(r"`.*?`|\$.*?\$|\*\*.+?\*\*|\*[^*]+\*|\(.*?\)|（.*?）|「.*?」", "", sentence)
        if not re.search("[`$*(（「]", plain):
            found.append(sentence)
            start = end.end()
    return [*found, paragraph[start:]] if paragraph[start:] else found


def ending(paragraph: str, columns: int) -> str:
    """As many of the last sentences as fit, and at least one. A kanji takes two columns."""
    *earlier, kept = sentences(paragraph)
    while earlier and _columns(earlier[-1] + kept) <= columns:
        kept = earlier.pop() + kept
    return kept


def _columns(text: str) -> int:
    seen = re.sub(r"\\[a-zA-Z]+|\]\(.*?\)", "x", re.sub("[$*`{}_^]", "", text))
    return sum(2 if east_asian_width(letter) in "WF" else 1 for letter in seen)
