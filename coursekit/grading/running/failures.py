"""Why a statement, or the trying of an answer, failed. It is put into words only when shown, since
the student and the instructor may read different languages."""

from typing import Any, NamedTuple

from sirlib.language import N_, _

TOO_LONG = N_("It ran for more than {limit} seconds (an endless loop?).")
TOO_LARGE = N_("It needed more than {limit} MB of memory.")
CRASHED = N_("It crashed Python.")


class Failure(NamedTuple):
    error: str = ""  # in Python's words, as in "KeyError: 3"
    foreign: bool = False  # the code might work with another computer's files or versions
    shortage: bool = False  # this computer ran out of something, such as open files
    line: str | None = None  # the line that Python could not read
    stopped: str = ""  # one of the three constants above, if we ended the process
    limit: int = 0

    @classmethod
    def from_reply(cls, reply: dict[str, Any]) -> "Failure | None":
        """The reply comes from the student's process, and so may hold anything at all."""
        if not isinstance(found := reply.get("failure"), dict) or not found:
            return None
        error = str(found.get("error"))[:300]
        return cls(error, bool(found.get("foreign")), bool(found.get("shortage")))

    @property
    def kind(self) -> str:
        return self.error.partition(":")[0]

    def of_cell(self, start: str) -> str:
        if self.stopped:
            text = _("The cell that starts “{start}” was stopped.")
        elif self.line is None:
            text = _("The cell that starts “{start}” raised {error}.")
        elif "U+3000" in self.error:
            text = _(
                "The cell that starts “{start}” could not run: there is a full-width space in the "
                "line “{line}”. Python needs ordinary spaces, so turn Japanese input off while you "
                "type code."
            )
        else:
            text = _("The cell that starts “{start}” could not run: {error}, in the line “{line}”.")
        return self._filled(text, start=start)

    def of_answer(self, name: str) -> str:
        text = _("{name} was stopped.") if self.stopped else _("{name} raised {error}.")
        return self._filled(text, name=name)

    def _filled(self, text: str, **fields: str) -> str:
        error = self.error.rstrip(". 。\n")
        if error == "EOFError: input()":
            cause = _("input() cannot be used, because nobody is at the keyboard during marking")
            error = f"EOFError: {cause}"
        text = text.format(**fields, error=error, line=self.line)
        return f"{text} {_(self.stopped).format(limit=self.limit)}" if self.stopped else text
