"""What the checker concludes about an answer."""

from enum import StrEnum
from typing import NamedTuple

from coursekit.checker.kinds import Question, Slip
from sirlib.language import _


class Status(StrEnum):
    """The values are stored in files, and so are English. `label` is for people."""

    NOT_TRIED = "not tried"
    RIGHT = "right"
    WRONG = "wrong"
    RAISED = "raised an error"
    TO_MARK = "for the instructor to mark"

    @property
    def label(self) -> str:
        return {
            Status.NOT_TRIED: _("not tried"),
            Status.RIGHT: _("right"),
            Status.WRONG: _("wrong"),
            Status.RAISED: _("raised an error"),
            Status.TO_MARK: _("for the instructor to mark"),
        }[self]


class Verdict(NamedTuple):
    """`slip` is the English label of the known slip that the answer matched, if any.

    `offer` is the points that a figure seems to earn, or None where the checker cannot tell.
    """

    status: Status
    message: str = ""
    slip: str = ""
    offer: float | None = None


def slipped(found: str, slip: Slip, status: Status = Status.WRONG, sure: bool = True) -> Verdict:
    """What was found, and on the next line the slip that explains it."""
    if sure:
        diagnosis = _("This looks like: {slip}. {advice}")
    else:
        diagnosis = _("Several mistakes could give that. A common one is: {slip}. If so: {advice}")
    diagnosis = diagnosis.format(slip=_(slip.label), advice=_(slip.advice))
    return Verdict(status, f"{found}\n{diagnosis}".strip(), slip.label)


def see_hint(question: Question) -> str:
    """The sentence that points to `hint`, for a wrong answer whose cause is not known."""
    return _('For help, run hint("{id}").').format(id=question.id)
