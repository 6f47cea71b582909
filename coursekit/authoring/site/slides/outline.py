"""Which of a lesson's cells go on which slide. All the prose goes in the speaker's notes."""

import re
from dataclasses import dataclass, field

from nbformat import NotebookNode

from coursekit.authoring.site.contents import SHEETS, caption, has_sliders
from coursekit.authoring.site.slides import prose
from coursekit.authoring.site.slides.prose import Block

SHOW, SHOW_OUTPUT, SHOW_BOLD, HIDE = "slide", "slide-output", "slide-bold", "no-slide"

_LEAD_IN, _FULL_SLIDE = 200, 400  # columns of text; a line has about 65


@dataclass
class Part:
    """What stays together when a slide is split. Text and notes are Markdown."""

    text: str = ""
    notes: list[str] = field(default_factory=list)
    png: str = ""
    alt: str = ""


@dataclass
class Slide:
    """`kind` is its CSS class, and `slider` is the id of the cell that it opens live."""

    kind: str
    title: str
    parts: list[Part]
    slider: str = ""
    number: int = 0


def outline(cells: list[NotebookNode]) -> list[Slide]:
    deck = _Deck(cells)
    for cell in cells:
        if "predictions" in _tags(cell):
            deck.add_predictions(cell)
        elif "answers" in _tags(cell):
            continue
        elif cell.cell_type == "code":
            deck.add_code(cell)
        else:
            deck.add_prose(cell)
    deck.end_section()
    return deck.slides


def _tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def _blocks(*cells: NotebookNode) -> list[Block]:
    """A figure's description is left out, since it goes with the figure."""
    written = [cell for cell in cells if cell.cell_type == "markdown"]
    return [b for cell in written for b in list(prose.blocks(cell.source))[bool(caption(cell)) :]]


def _is_chosen(block: Block, cell: NotebookNode) -> bool:
    return SHOW in _tags(cell) or (SHOW_BOLD in _tags(cell) and "**" in block.text)


def _results(cell: NotebookNode) -> list[str]:
    """What a cell prints, its tables, and where its sliders stand."""
    found = []
    for output in cell.get("outputs", ()):
        data = output.get("data", {})
        text = output.get("text") or data.get("text/plain", "")
        if table := re.search("<table.*</table>", data.get("text/html", ""), re.S):
            found.append(table[0])
        elif text and not text.startswith("<"):
            found.append(f"```output\n{text.rstrip()}\n```")
    return found


def _summary_title(cells: list[NotebookNode]) -> str:
    """The summary is the last section that links to a sheet."""
    title = summary = ""
    for block in _blocks(*cells):
        if block.kind == "heading":
            title = block.text
        elif f"../{SHEETS}/" in block.text:
            summary = title
    return summary


class _Deck:
    """The slides so far, and the notes and votes that wait for their place."""

    def __init__(self, cells: list[NotebookNode]) -> None:
        self.slides: list[Slide] = []
        self.title = ""
        self.section_start = 0
        self.notes: list[str] = []
        self.votes: list[Slide] = []
        self.asked = 0
        self.summary = _summary_title(cells)
        self.captions = {c.id: caption(after) for c, after in zip(cells, cells[1:], strict=False)}
        self.workings = [cell for cell in cells if "answers" in _tags(cell)]
        self.answers = [
            prose.unnumbered(item)
            for block in _blocks(*self.workings)
            if block.kind == "ordered_list"
            for item in block.items
        ]

    def last_kind(self) -> str:
        """That of the section's last slide, or "" if it has none yet."""
        return self.slides[-1].kind if self.slides[self.section_start :] else ""

    def show(self, part: Part, kind: str = "text", slider: str = "", apart: bool = False) -> None:
        part.notes[:0], self.notes = self.notes, []
        if kind == self.last_kind() == "text" and not apart:
            self.slides[-1].parts.append(part)
        else:
            self.slides.append(Slide(kind, self.title, [part], slider))

    def say(self, *texts: str) -> None:
        (self.slides[-1].parts[-1].notes if self.last_kind() else self.notes).extend(texts)

    def end_section(self) -> None:
        """One that has shown nothing shows how it begins."""
        if self.notes:
            for text in prose.opening("\n\n".join(self.notes), _FULL_SLIDE) or [""]:
                self.show(Part(text))
        self.slides += self.votes
        self.votes, self.section_start = [], len(self.slides)

    def add_prose(self, cell: NotebookNode) -> None:
        found = _blocks(cell)
        kinds = ["", *("" if block.folded else block.kind for block in found), ""]
        for block, before, after in zip(found, kinds, kinds[2:], strict=False):
            if block.kind == "heading":
                self.end_section()
                self.title = block.text
            elif not self.slides:
                self.show(Part(block.text), "title")
            elif HIDE in _tags(cell) or (block.folded and block.kind != "table"):
                self.say(block.text)
            elif block.kind == "math_block":
                if before not in ("paragraph", "math_block") or self.last_kind() != "text":
                    self.show(Part())
                self.slides[-1].parts[-1].text += "\n\n" + prose.one_to_a_line(block.text)
                self.say(block.text)
            elif block.kind == "table":
                self.show(Part(block.text), apart=block.folded)
            elif block.items or _is_chosen(block, cell) or self.title == self.summary:
                for text in block.items or [block.text]:
                    self.show(Part(text))
            elif block.kind == "paragraph":
                self.add_paragraph(block.text, before, after)
            else:
                self.say(block.text)

    def add_paragraph(self, text: str, before: str, after: str) -> None:
        """Shows what ends or names the equation above, any claims, and what leads to the next."""
        rest = prose.sentences(text)
        if before == "math_block":
            equation = self.slides[-1].parts[-1]
            if prose.is_unfinished(equation.text) or ("**" in rest[0] and after != "math_block"):
                equation.text += "\n\n" + rest.pop(0)
        leads = after == "math_block" or after.endswith("_list")
        lead_in = prose.fitting(rest[::-1], _LEAD_IN)[::-1] if leads else []
        if claims := prose.claims(rest[: len(rest) - len(lead_in)]):
            self.show(Part("".join(claims)))
        if lead_in:
            self.show(Part("".join(lead_in)), apart=after != "math_block")
        self.say(text)

    def add_code(self, cell: NotebookNode) -> None:
        slider = cell.id if has_sliders(cell) else ""
        code = [f"```python\n{cell.source}\n```"] if SHOW in _tags(cell) else []
        if code or SHOW_OUTPUT in _tags(cell):
            self.show(Part("\n\n".join(code + _results(cell))))
        for figure in self.figures(cell):
            self.show(figure, "figure", slider)
        self.say(*_results(cell))
        if slider:
            for slide in self.votes:
                slide.slider = slider
            self.slides += self.votes
            self.votes = []

    def figures(self, cell: NotebookNode) -> list[Part]:
        outputs = () if HIDE in _tags(cell) else cell.get("outputs", ())
        pngs = [output.get("data", {}).get("image/png") for output in outputs]
        alt = self.captions.get(cell.id, "")
        return [Part(notes=[alt], png=png, alt=alt) for png in pngs if png]

    def add_predictions(self, cell: NotebookNode) -> None:
        """The votes wait for the slider's picture, which shows what they start from."""
        for block in _blocks(cell):
            if block.kind == "heading":
                self.end_section()
                self.title = block.text
            elif block.kind == "ordered_list":
                for question in block.items:
                    self.add_vote(prose.unnumbered(question))
            elif self.votes:
                self.votes.append(Slide("text", self.title, [Part(block.text)]))
            else:
                self.show(Part(block.text), apart=block.text.startswith("**"))

    def add_vote(self, question: str) -> None:
        """Questions and answers are paired by their order. The workings follow the last pair."""
        answer = self.answers[self.asked : self.asked + 1]
        self.asked += 1
        self.votes.append(Slide("vote", "", [Part(question, answer)], number=self.asked))
        if answer:
            parts = [Part(f"> {question}"), Part(answer[0])]
            self.votes.append(Slide("answer", "", parts, number=self.asked))
        for cell in self.workings if self.asked == len(self.answers) else ():
            self.votes += [Slide("figure", self.title, [part]) for part in self.figures(cell)]
            said = [block.text for block in _blocks(cell) if block.kind == "paragraph"]
            self.votes[-1].parts[-1].notes += said + _results(cell)
