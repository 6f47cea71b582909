"""The names of the feedback pages, which decide whom Moodle gives them to.

Moodle splits a name at its underscores, and goes by the number after the first. That is a
participant's number. In group work, newer versions take it for a group's, and older ones still for
a participant's; the two kinds of number overlap. So a page gets a number only if neither could give
it to somebody else, or the instructor has said which their Moodle does.
"""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from coursekit.grading.intake import student_names
from coursekit.grading.intake.moodle_worksheet import Participant, Worksheet, whose
from coursekit.grading.records import Paper, Submission
from coursekit.grading.stored_results import Stored
from sirlib.language import _

MAX_NAME_BYTES = 60  # for each half of a page's name, so that its path stays within Windows' 260


class Address(NamedTuple):
    """Whom a page is for. Unless it is `safe`, its name is one that Moodle passes over."""

    name: str
    number: int | None
    safe: bool


@dataclass
class Names:
    pages: dict[str, list[str]] = field(default_factory=dict)  # by the file that they are about
    for_moodle: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def of(stored: Stored) -> Names:
    """Valid on every system, and all different."""
    names, taken, held_back = Names(), Counter[str](), []
    addresses = _Addresses(stored)
    for paper in (paper for paper in stored.papers if paper.counts):
        file, own = paper.submission, addresses.of(paper)
        for address in own or (None,):
            stem = _stem(file, address)
            taken[stem.casefold()] += 1
            copy = taken[stem.casefold()]
            name = f"{stem}_feedback.html" if copy == 1 else f"{stem}_feedback_{copy}.html"
            names.pages.setdefault(file.file, []).append(name)
            if address and address.safe:
                names.for_moodle.append(name)
            elif address:
                held_back.append(address.name)
    names.remarks = addresses.remarks(held_back) if held_back else []
    return names


class _Addresses:
    def __init__(self, stored: Stored) -> None:
        self.worksheet, self.said = stored.worksheet, stored.moodle_numbers
        self.from_moodle = [p for p in stored.papers if p.submission.owner.startswith("Moodle ")]
        self.members = {
            paper.submission.file: whose(self.worksheet, paper) if self.worksheet else []
            for paper in self.from_moodle
        }
        self.groups = {  # the number of each group that handed something in
            members[0].group: _number(paper.submission)
            for paper in self.from_moodle
            if _is_group(paper.submission, members := self.members[paper.submission.file])
        }

    def of(self, paper: Paper) -> list[Address]:
        """Empty for a file that is not from Moodle."""
        file = paper.submission
        if (members := self.members.get(file.file)) is None:
            return []
        number = _number(file)
        if not self.worksheet:  # only it shows whether a named folder is a student's or a group's
            safe = number is not None and (file.anonymous or self.said == "groups")
            return [Address(file.name, number, safe)]
        if _is_group(file, members):
            return self._for_group(self.worksheet, members)
        return [Address(file.name, number, safe=bool(members))]

    def _for_group(self, worksheet: Worksheet, members: list[Participant]) -> list[Address]:
        """A page for each member, and one for the group where that is safe."""
        group, number = members[0].group, self.groups[members[0].group]
        outsiders = [p for p in worksheet.participants if p.group != group]
        # A group that handed in nothing has a number that we do not know.
        all_known = all(p.group in self.groups for p in outsiders)
        taken = {self.groups.get(p.group) for p in outsiders}
        addresses = [
            Address(m.shown, m.number, self._allows("members", all_known and m.number not in taken))
            for m in members
        ]
        unshared = all(p.number != number for p in outsiders)
        return [
            *addresses,
            Address(group, number, bool(number) and self._allows("groups", unshared)),
        ]

    def _allows(self, numbers: str, safe_either_way: bool) -> bool:
        return self.said == numbers if self.said else safe_either_way

    def remarks(self, held_back: list[str]) -> list[str]:
        if not self.worksheet:
            return [_("To send the feedback through Moodle, add --moodle with the worksheet.")]
        remark = _(
            "Not in the zip of feedback, since Moodle might not give it to its owner: {names}."
        )
        if not self.groups:
            advice = _("Send it yourself.")
        elif not self.said:
            advice = _(
                "Add --moodle-numbers groups. If your Moodle is an older one, its preview will "
                "then list no file, or the wrong students: cancel, and use "
                "--moodle-numbers members."
            )
        else:
            return self._about_the_default_group()
        return [f"{remark.format(names=student_names.listed(held_back))} {advice}"]

    def _about_the_default_group(self) -> list[str]:
        unnumbered = [group for group, number in self.groups.items() if not number]
        remark = _("Moodle takes no feedback in a zip for {names}. Send it yourself.")
        return [remark.format(names=name) for name in unnumbered if self.said == "groups"]


def _number(file: Submission) -> int | None:
    """The default group has none."""
    return int(found[1]) if (found := re.fullmatch(r"Moodle (\d+)", file.owner)) else None


def _is_group(file: Submission, members: list[Participant]) -> bool:
    """Whether the folder is a group's. Where each member has a copy, the numbers are their own."""
    groups = {student_names.as_in_path(member.group) for member in members}
    return not file.group and student_names.as_in_path(file.name) in groups - {""}


def _stem(file: Submission, address: Address | None) -> str:
    if not address:
        stem = _shortened(file.file.removesuffix(".ipynb"), "_", 2 * MAX_NAME_BYTES)
        return re.sub(r"_(?=[^_]*(submission|feedback)_)", "-", stem)
    name = _shortened(address.name.replace("_", " "), " ") or "student"
    ending = _shortened(file.basename.removesuffix(".ipynb"), "_")
    if address.safe:
        return f"{name}_{address.number}_assignsubmission_file_{ending}"
    return f"{name} {address.number or ''}".strip()


def _shortened(text: str, filler: str, most: int = MAX_NAME_BYTES) -> str:
    return re.sub(r"[^\w ()-]", filler, text).encode()[:most].decode(errors="ignore").strip()
