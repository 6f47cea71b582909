"""Which of a lesson's cells go on which slide. All the prose goes in the speaker's notes."""

import re
from dataclasses import dataclass, field

from nbformat import NotebookNode

from coursekit.authoring.site.contents import SHEETS, caption
from coursekit.authoring.site.slides.prose import Block, blocks, ending, sentences

SHOW, HIDE = "slide", "no-slide"
_SLIDER = re.compile(r"^(explore|interact)\(", re.M)
_LEAD_IN = 200  # columns of text before an equation: about three lines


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
        elif cell.cell_type == "markdown":
            deck.add_prose(cell)
    deck.end_section()
    return deck.slides


def _tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def _printed(cell: NotebookNode) -> list[str]:
    text = "".join(output.get("text", "") for output in cell.get("outputs", ())).rstrip()
    return [f"```output\n{text}\n```"] if text else []


def _equations(block: Block) -> str:
    """Those that stand side by side are given one by one, so that the line can break."""
    pieces = [block.text] if "\\begin" in block.text else block.text.split("\\qquad")
    return "\n\n".join(f"$${piece.strip('$').strip()}$$" for piece in pieces)


class _Deck:
    """The slides so far, and the prose that waits for the next."""

    def __init__(self, cells: list[NotebookNode]) -> None:
        self.slides: list[Slide] = []
        self.title = ""
        self.section_start = 0
        self.waiting: list[str] = []
        self.votes: list[Slide] = []
        self.captions = {c.id: caption(after) for c, after in zip(cells, cells[1:], strict=False)}
        self.answer_cells = [cell for cell in cells if "answers" in _tags(cell)]
        self.answers = [
            item
            for cell in self.answer_cells
            if cell.cell_type == "markdown"
            for block in blocks(cell.source)
            if block.kind == "ordered_list"
            for item in block.items
        ]
        self.asked = 0
        self.summary = heading = ""  # the summary is the last section that links to a sheet
        for block in (b for c in cells if c.cell_type == "markdown" for b in blocks(c.source)):
            heading = block.text.lstrip("# ") if block.kind == "heading" else heading
            self.summary = heading if f"../{SHEETS}/" in block.text else self.summary

    @property
    def section(self) -> list[Slide]:
        return self.slides[self.section_start :]

    def show(self, kind: str, part: Part, slider: str = "") -> None:
        """Text joins the text before it, where the section is the same."""
        part.notes[:0], self.waiting = self.waiting, []
        if kind == "text" and self.section and self.slides[-1].kind == kind:
            self.slides[-1].parts.append(part)
        else:
            self.slides.append(Slide(kind, self.title, [part], slider))

    def say(self, text: str) -> None:
        (self.slides[-1].parts[-1].notes if self.section else self.waiting).append(text)

    def end_section(self) -> None:
        if self.waiting:
            self.show("heading", Part())
        self.slides += self.votes
        self.votes, self.section_start = [], len(self.slides)

    def start_section(self, heading: Block) -> None:
        self.end_section()
        self.title = heading.text.lstrip("# ")

    def add_prose(self, cell: NotebookNode) -> None:
        found = list(blocks(cell.source))
        for before, block, after in zip([None, *found], found, [*found[1:], None], strict=False):
            if block.kind == "heading":
                self.start_section(block)
            elif not self.slides:
                self.show("title", Part(block.text))
            elif HIDE in _tags(cell) or (block.folded and block.kind != "table"):
                self.say(block.text)
            elif block.kind == "math_block":
                self.add_equation(block, follows=before is not None and before.kind != "heading")
            elif block is found[0] and caption(cell):
                self.say(block.text)
                if after and after.kind == "math_block":
                    self.show("text", Part())
            elif block.kind == "table" or SHOW in _tags(cell) or self.title == self.summary:
                bullets = [f"- {item}" for item in block.items if block.kind == "bullet_list"]
                for text in bullets or [block.text]:
                    self.show("text", Part(text))
            elif block.kind == "paragraph" and after and after.kind == "math_block":
                self.show("text", Part(ending(block.text, _LEAD_IN), [block.text]))
            else:
                self.say(block.text)
                if before and before.kind == "math_block" and not before.folded:
                    self.finish_equation(before, block)

    def add_equation(self, block: Block, follows: bool) -> None:
        if not (follows and self.section and self.slides[-1].kind == "text"):
            self.show("text", Part())
        self.slides[-1].parts[-1].text += "\n\n" + _equations(block)
        self.say(block.text)

    def finish_equation(self, equation: Block, block: Block) -> None:
        """The next sentence is shown if it names the equation in bold, or ends its sentence."""
        first = sentences(block.text)[0]
        if block.kind == "paragraph" and ("**" in first or equation.text.endswith(",$$")):
            self.slides[-1].parts[-1].text += "\n\n" + first

    def add_code(self, cell: NotebookNode) -> None:
        if SHOW in _tags(cell):
            self.show("text", Part("\n".join([f"```python\n{cell.source}\n```", *_printed(cell)])))
        slider = cell.id if _SLIDER.search(cell.source) else ""
        for figure in self.figures(cell):
            self.show("figure", figure, slider)
        for text in _printed(cell):
            self.say(text)
        if slider:
            for slide in self.votes:
                slide.slider = slide.slider or slider

    def figures(self, cell: NotebookNode) -> list[Part]:
        outputs = () if HIDE in _tags(cell) else cell.get("outputs", ())
        pngs = [output.get("data", {}).get("image/png") for output in outputs]
        return [Part(png=png, alt=self.captions.get(cell.id, "")) for png in pngs if png]

    def add_predictions(self, cell: NotebookNode) -> None:
        """The votes wait for the section's end, so that the slider's picture comes first."""
        for block in blocks(cell.source):
            if block.kind == "heading":
                self.start_section(block)
            elif block.kind == "ordered_list":
                for question in block.items:
                    self.add_vote(question)
            elif self.votes:
                self.votes.append(Slide("text", self.title, [Part(block.text)]))
            else:
                self.show("text", Part(block.text))

    def add_vote(self, question: str) -> None:
        """Questions and answers are paired by their order in the lesson."""
        answer = self.answers[self.asked : self.asked + 1]
        self.asked += 1
        self.votes.append(Slide("vote", "", [Part(question, answer)], number=self.asked))
        if answer:
            parts = [Part(f"> {question}"), Part(answer[0])]
            self.votes.append(Slide("answer", "", parts, number=self.asked))
        if self.asked == len(self.answers):
            self.add_workings()

    def add_workings(self) -> None:
        """Whatever else the answers hold follows the last of them."""
        for cell in self.answer_cells:
            self.votes += [Slide("figure", self.title, [part]) for part in self.figures(cell)]
            prose = blocks(cell.source if cell.cell_type == "markdown" else "")
            said = [block.text for block in prose if block.kind == "paragraph"]
            self.votes[-1].parts[-1].notes += said + _printed(cell)
