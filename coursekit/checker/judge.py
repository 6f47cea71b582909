"""Decide whether an answer is right, from the plain values that `observe` took from it.

No student code runs here. Figures are passed on to `judge_figure`.
"""

import inspect
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

from coursekit.checker import general_slips
from coursekit.checker.compare_values import (
    describe,
    entry,
    form,
    numbers_in,
    same,
    show,
    type_name,
    unwrapped,
    within,
)
from coursekit.checker.figures.judge_figure import judge_figure
from coursekit.checker.kinds import Design, Drawing, Function, Question, Slip, Value
from coursekit.checker.observe import BLANK, CHECKER, Observation, plain
from coursekit.checker.verdict import Status, Verdict, see_hint, slipped
from sirlib.errors.advice import in_words
from sirlib.language import _
from sirlib.text import fold

__all__ = ["PLACEHOLDER", "PLACEHOLDERS", "Status", "Verdict", "judge", "written_text"]

# Stored sheets hold these, so they are constants and not entries in a catalogue.
PLACEHOLDERS = {"en": "Write your answer here.", "ja": "ここに答えを書いてください。"}
PLACEHOLDER = re.compile("|".join(f"{re.escape(text)}?" for text in PLACEHOLDERS.values()))

SHORT = 60  # letters: less than a sentence with a reason in it
LETTERS_IN_A_WIDE_CHARACTER = 4  # a kanji or a kana says about as much

Tried = list[tuple[Observation, tuple[Any, ...]]]  # each call, with the arguments it was given

_results: dict[tuple[Callable[..., Any], str], Any] = {}


def judge(question: Question, seen: Observation) -> Verdict:
    """The verdict on one answer."""
    if seen.get("value") in (BLANK, "") or _all_blank(seen.get("value")):
        return _not_tried(question)
    if isinstance(question, Function | Drawing) and "value" in seen:
        message = _(
            "{name} should be a function, but it is {found}. Make it with def, and check it "
            "without brackets."
        )
        return _wrong(message.format(name=question.name, found=describe(seen["value"])))
    if isinstance(question, Function):
        return _function(question, seen)
    if isinstance(question, Drawing):
        return _drawing(question, seen)
    if isinstance(question, Value):
        return _value(question, seen["value"], seen["given"])
    if isinstance(question, Design):
        return _design(question, seen["value"])
    return _written(question, seen["value"])


def _all_blank(value: Any) -> bool:
    items = list(value.values()) if isinstance(value, dict) else value
    return isinstance(items, list) and bool(items) and all(item in (BLANK, "") for item in items)


def _not_tried(question: Question) -> Verdict:
    message = _("Fill in {name}, run its cell, then check again.")
    return Verdict(Status.NOT_TRIED, message.format(name=question.name))


def _wrong(*sentences: str, status: Status = Status.WRONG) -> Verdict:
    return Verdict(status, " ".join(filter(None, sentences)))


def _worked_out(answer: Any, arguments: Sequence[Any]) -> Any:
    """A reference or a slip as a plain value. It may be a slow simulation, so it is kept."""
    if not callable(answer):
        return plain(answer)
    if (key := (answer, repr(arguments))) not in _results:
        _results[key] = plain(answer(*arguments))
    return _results[key]


def _wrong_form(question: Question, value: Any, wanted: Any) -> str:
    typed = value if isinstance(value, list) else [value]
    if any(type_name(item) in ("function", "method") for item in typed):
        problem = _("It should be {wanted}. Call it, by putting brackets after its name.")
        return problem.format(wanted=describe(wanted))
    if type_name(value).endswith("Fit"):
        problem = _("It should be {wanted}. Pick one result with a dot, as in fit.gamma.")
        return problem.format(wanted=describe(wanted))
    if type_name(value):
        problem = _("It should be {wanted}.")
    else:
        problem = _("That is {found}, and it should be {wanted}.")
    problem = problem.format(found=describe(value), wanted=describe(wanted))
    if any(
        isinstance(item, str) and re.fullmatch(r"[-−\d.,e\[\] ]+", fold(item)) for item in typed
    ):
        remedy = _("Type numbers without quotation marks, and in half-width digits such as 123.")
        return f"{problem} {remedy}"
    return f"{problem} {see_hint(question)}"


def _value(question: Value, value: Any, given: list[Any]) -> Verdict:
    needs = _("This question needs your {names} from further up the sheet.")
    needs = needs.format(names=", ".join(question.given))
    if BLANK in given or "" in given:
        return _wrong(needs, _("Fill that in and run its cell."))
    close, rights = within(question.tolerance, question.relative), []
    try:
        for answer in (question.reference, *question.also):
            rights.append(right := _worked_out(answer, given))
            if same(value := unwrapped(value, right), right, close):
                return Verdict(Status.RIGHT)
    except (TypeError, ValueError) as error:
        if not given:
            raise
        return _wrong(needs, str(error))

    found, wanted = _("You gave {value}.").format(value=show(value)), rights[0]
    for slip in question.slips:
        if same(value, _worked_out(slip.answer, given), general_slips.made_by(slip, question)):
            sure = general_slips.is_telling(value) or not numbers_in(value)
            return slipped(found, slip, sure=sure)
    for right in rights:
        if general := general_slips.general_slip(question, [value], [right]):
            return slipped(found, general)
    if value is None:
        remedy = _(
            "print(...), .append(...) and a function without return all give back None. "
            "Does the line that sets {name} store the result of one of them?"
        )
        return _wrong(found, remedy.format(name=question.name))
    if form(value) != form(wanted):
        return _wrong(found, _wrong_form(question, value, wanted))
    if isinstance(wanted, dict):
        return _wrong(_wrong_entries(question, value, rights), see_hint(question))
    return _wrong(found, see_hint(question))


def _wrong_entries(question: Value, value: dict[str, Any], rights: list[dict[str, Any]]) -> str:
    keys, close = list(rights[0]), within(question.tolerance, question.relative)
    if len(value) != len(keys) or any(entry(value, key) is None for key in keys):
        return _("The dictionary should have just these keys: {keys}.").format(
            keys=", ".join(map(_, keys))
        )
    off = [k for k in keys if not any(same(entry(value, k), r.get(k), close) for r in rights)]
    return _("Think again about: {keys}.").format(keys=", ".join(map(_, off or keys)))


def _function(question: Function, seen: Observation) -> Verdict:
    calls, name = seen["calls"], question.name
    if all(call.get("value", 0) in (BLANK, None) and not call["printed"] for call in calls):
        if calls[0]["value"] is None:
            return _wrong(_("{name} gives nothing back. End it with return.").format(name=name))
        message = _("{name} still returns ... in place of a result.").format(name=name)
        return Verdict(Status.NOT_TRIED, message)
    if handed := [used for used in seen["used"] if used in (CHECKER, *question.ready_made)]:
        found = _("{name} hands the work to {other}.")
        other = _("the checker") if handed[0] == CHECKER else handed[0]
        return slipped(found.format(name=name, other=other), general_slips.READY_MADE)

    cases = [*question.inputs, *question.further][: max(len(calls), len(question.inputs))]
    tried = list(zip(calls, cases, strict=True))
    rights = (question.reference, *question.also)
    for call, case in tried:
        if not any(_agrees(question, right, call, case) for right in rights):
            return _failed_call(question, seen, tried, call, case)
    return Verdict(Status.RIGHT)


def _agrees(question: Function, function: Any, call: Observation, case: tuple[Any, ...]) -> bool:
    try:
        wanted = _worked_out(function, case)
    except (ArithmeticError, ValueError):  # a slip may have no answer for this input
        return "error" in call
    close = within(question.tolerance, question.relative)
    return same(unwrapped(call.get("value"), wanted), wanted, close)


def _failed_call(
    question: Function,
    seen: Observation,
    tried: Tried,
    call: Observation,
    case: tuple[Any, ...],
) -> Verdict:
    """Show the first call that failed, with the one cause that explains them all."""
    names = list(inspect.signature(question.reference).parameters)[: len(case)]
    arguments = ", ".join(f"{n}={show(plain(v))}" for n, v in zip(names, case, strict=False))
    called, wanted = f"{question.name}({arguments})", _worked_out(question.reference, case)
    status, value = Status.WRONG, unwrapped(call.get("value"), wanted)
    if "error" in call:
        status, found, advice = (
            Status.RAISED,
            _raised(called, call),
            in_words(call.get("advice", {})),
        )
    elif value in (BLANK, None) and call["printed"]:
        found = _("{call} printed, but gave nothing back.").format(call=called)
        return slipped(found, general_slips.PRINT)
    elif form(value) == form(wanted):
        found, advice = _("{call} gave {value}, but should give {wanted}."), ""
        found = found.format(call=called, value=show(value), wanted=show(wanted))
    else:
        found = _("{call} gave {value}.").format(call=called, value=show(value))
        advice = _wrong_form(question, value, wanted)

    if first_line := _wrong_arguments(question.name, seen.get("arguments"), names, call):
        return _wrong(found, first_line, status=status)
    if seen["caret"] and "NameError" not in call.get("error", ""):
        return slipped(found, general_slips.CARET, status)
    if slip := _slip_in_every_call(question, tried):
        return slipped(found, slip, status)
    return _wrong(found, advice or see_hint(question), status=status)


def _slip_in_every_call(question: Function, tried: Tried) -> Slip | None:
    """The slip that gives all of the function's results: the question's own, or a general one."""
    if not any("value" in call for call, _case in tried):
        return None
    for slip in question.slips:
        if all(_agrees(question, slip.answer, call, case) for call, case in tried):
            return slip
    rights = [_worked_out(question.reference, case) for _call, case in tried]
    values = unwrapped([call.get("value") for call, _case in tried], rights)
    return general_slips.general_slip(question, values, rights)


def _wrong_arguments(name: str, own: list[str] | None, asked: list[str], call: Observation) -> str:
    """`own` and `asked` are the names of the student's arguments and of the question's."""
    if own and own[0] == "t" and "t" not in asked and (len(own) > len(asked) or "refused" in call):
        message = _("This function does not take the time t. Its first line should be: {line}")
    elif own and own != asked and sorted(own) == sorted(asked):
        message = _("Its arguments are in another order. Its first line should be: {line}")
    elif "refused" in call:
        message = _("It must take the question's arguments. Its first line should be: {line}")
    else:
        return ""
    return message.format(line=f"def {name}({', '.join(asked)}):")


def _raised(called: str, call: Observation) -> str:
    if call.get("line"):
        message = _('{call} raised {error}. The line was "{line}".')
    else:
        message = _("{call} raised {error}.")
    return message.format(call=called, error=call["error"], line=call.get("line"))


def _design(question: Design, value: Any) -> Verdict:
    wanted = plain(question.reference)
    value = unwrapped(value, wanted)
    found = _("You gave {value}.").format(value=show(value))
    if form(value) != form(wanted):
        return _wrong(found, _wrong_form(question, value, wanted))
    try:
        slip = next((slip for slip in question.slips if slip.answer(value)), None)
    except (ArithmeticError, TypeError, ValueError) as error:
        return _wrong(found, _("The model cannot use that: {error}").format(error=error))
    return slipped(found, slip) if slip else Verdict(Status.RIGHT)


def written_text(value: Any) -> str:
    """What the student wrote, without the placeholder."""
    return PLACEHOLDER.sub("", value).strip() if isinstance(value, str) else show(value)


def _written(question: Question, value: Any) -> Verdict:
    if not isinstance(value, str):
        return _wrong(_('Write sentences, with """ before and after them.'))
    if not (text := fold(written_text(value)).strip(".。 ")):
        return _not_tried(question)
    wide = (unicodedata.east_asian_width(letter) == "W" for letter in text)
    if sum(LETTERS_IN_A_WIDE_CHARACTER if is_wide else 1 for is_wide in wide) < SHORT:
        return Verdict(Status.TO_MARK, _("It is very short: have you given your reasons?"))
    return Verdict(Status.TO_MARK)


def _drawing(question: Drawing, seen: Observation) -> Verdict:
    if "error" in seen:
        advice = _wrong_arguments(question.name, None, [], seen) or in_words(seen.get("advice", {}))
        found = _raised(f"{question.name}()", seen)
        return _wrong(found, advice or see_hint(question), status=Status.RAISED)
    if not seen["pictures"]:
        message = _("{name} draws nothing yet. Indent your plotting lines under its def.")
        return Verdict(Status.NOT_TRIED, message.format(name=question.name))
    return judge_figure(question, seen["panels"])
