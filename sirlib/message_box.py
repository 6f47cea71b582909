"""How the course speaks to a student under a cell."""

from dataclasses import dataclass
from html import escape


@dataclass(repr=False)
class MessageBox:
    """A coloured box in a notebook, and plain text anywhere else."""

    heading: str
    text: str
    colour: str = "#0072B2"

    def __repr__(self) -> str:
        return f"{self.heading}\n{self.text}".strip()

    def _repr_html_(self) -> str:
        lines = [f"<b>{escape(self.heading)}</b>"] if self.heading else []
        lines += map(escape, self.text.splitlines())
        return (
            f'<div class="tex2jax_ignore mathjax_ignore" style="border-left:4px solid '
            f'{self.colour};padding:4px 10px;line-height:1.5">{"<br>".join(lines)}</div>'
        )
