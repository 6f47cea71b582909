"""Whether the names in a figure are on the right lines, in English or Japanese.

A name is clear only if every word of it is known: it has the words that one line is `called`, and
besides those only words that fit any line. So "all to staff" is clear, and "staff left out" is not.
"""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from coursekit.checker.figures.traces import Trace
from sirlib.text import fold

# No word here may deny, compare or put in order.
_ANY_LINE = re.compile(
    r"(?<![a-z])(the|an?|of|for|to|at|in|on|from|with|is|all|every|only|line|curve|dots|outbreak"
    r"|epidemic|school|college|students|people|farm|cows|flask|town|vaccines?|doses?|drug|given?"
    r"|giving|start(s|ing)?|initial|value|efficacy|latent|period|days?|estimated?|cfr|rt|limit"
    r"|steady|state|mg|beta|gamma|level|[syi]_?0|[βγbesiy])(?![a-z])"
    r"|[のにはがでをと]|から|場合|とき|すべて|全て|全部|のみ|だけ|曲線|流行|学校|牧場|フラスコ|町"
    r"|ワクチン|接種|投与|初期値|有効率|感染性|待ち時間|潜伏期間|推定値?|定常(状態)?|極限|日目|[値線回日人]"
    r"|[\s=:,、・()\[\]{}'$\\_]"
)


class Naming(NamedTuple):
    """`right` has the lines that are clearly named as what they are, by what they are `called`.

    `swapped` has the traces that clearly bear one another's names.
    """

    right: set[str]
    swapped: list[Trace]


def meant_by(name: str, choices: Collection[str]) -> str | None:
    """The one of the patterns in `choices` that a name clearly stands for.

    >>> choices = ["staff|職員", "residents"]
    >>> meant_by("すべて職員に", choices), meant_by("No staff", choices)
    ('staff|職員', None)
    """
    text = re.sub(r"(\.\d+?)0+(?!\d)", r"\1", fold(name))  # 0.60 is 0.6
    text = re.sub(r"(?<=[!-~])(?=[ぁ-鿿])|(?<=[ぁ-鿿])(?=[!-~])", " ", text)  # "a町" is "a 町"
    clear = []
    for called in choices:
        rest, count = re.subn(rf"(?<![a-z\d.])(?:{called})(?![a-z\d.])", " ", text)
        if count and not _ANY_LINE.sub("", rest):
            clear.append(called)
    return clear[0] if len(clear) == 1 else None


def naming(fits: Mapping[Trace, set[str]]) -> Naming:
    """`fits` has, for each trace, what the lines that it could be are called.

    Names count as swapped only if each misnamed line's own name is on another. Farms numbered from
    0 are no mistake.
    """
    choices = set().union(*fits.values())
    meant = {trace: meant_by(trace.name, choices) for trace in fits if fits[trace]}
    claims = {trace: called for trace, called in meant.items() if called}
    wrong = [trace for trace, called in claims.items() if called not in fits[trace]]
    swapped = all(fits[trace] & set(claims.values()) for trace in wrong)
    right = {*claims.values()} - {claims[trace] for trace in wrong}
    return Naming(right, wrong if swapped else [])
