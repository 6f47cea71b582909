"""A lesson's Markdown, in blocks and sentences."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, takewhile
from unicodedata import east_asian_width

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, double_inline=True)
_SENTENCE_END = re.compile(r'(?:[.?!][*")]*\s+(?![a-z\d])|[。？][」）]?)')


@dataclass(frozen=True)
class Block:
    """`kind` is markdown-it's name for it. A heading loses its #, and a list has `items`."""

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
        elif node.type == "heading":
            yield Block(node.type, node.children[0].content, folded, ())
        else:
            items = node.children if node.type.endswith("_list") else []
            yield Block(node.type, text(node), folded, tuple(map(text, items)))


def unnumbered(item: str) -> str:
    return item.split(maxsplit=1)[-1]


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


def fitting(sentences: list[str], columns: int) -> list[str]:
    """As many of the first as fit, and at least one."""
    used = accumulate(map(_columns, sentences))
    return sentences[: max(1, sum(total <= columns for total in used))]


def opening(source: str, columns: int) -> list[str]:
    """The first sentences, up to a fold-out or an aside in italics."""
    pieces = [
        piece
        for block in blocks(source)
        for piece in (sentences(block.text) if block.kind == "paragraph" else [block.text])
    ]
    plain = takewhile(lambda piece: not re.match(r"<|\*[^*]", piece), pieces[1:])
    return fitting([*pieces[:1], *plain], columns)


def claims(sentences: list[str]) -> list[str]:
    """Those with more in bold than a term: 30 letters, or 10 kanji and hiragana.

    A claim may refer back to a term in bold, so such a sentence just before it comes too.
    """
    bold = [re.findall(r"\*\*(.+?)\*\*", re.sub("`.*?`", "", each)) for each in sentences]
    long = [
        any(len(re.sub("[ァ-ー]", "x", words).encode()) >= 30 for words in each) for each in bold
    ]
    return [each for n, each in enumerate(sentences) if bold[n] and any(long[n : n + 2])]


def is_unfinished(equation: str) -> bool:
    """Of an equation with its lead-in: the sentence goes on after it."""
    lead_in = equation.partition("$$")[0].strip()
    return bool(lead_in) and lead_in[-1] not in ".:。：" and not equation.endswith(".$$")


def one_to_a_line(equations: str) -> str:
    pieces = [equations] if "\\begin" in equations else equations.split("\\qquad")
    return "\n\n".join(f"$${piece.strip('$').strip()}$$" for piece in pieces)


def _columns(text: str) -> int:
    """A kanji takes two."""
    seen = re.sub(r"\\[a-zA-Z]+|\]\(.*?\)", "x", re.sub("[$*`{}_^]", "", text))
    return sum(2 if east_asian_width(letter) in "WF" else 1 for letter in seen)
