"""Which work, over the weeks, is one student's. What is doubtful is left apart, and named."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import combinations

from coursekit.grading.intake import student_names
from coursekit.grading.term.weekly_work import MISSING, Work
from sirlib.language import _


@dataclass(eq=False)
class Person:
    work: list[Work]
    doubts: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return min(self.work, key=lambda work: (not work.enrolled, not work.account)).shown

    @property
    def student_id(self) -> str:
        """The one that they gave most often."""
        counts = _ids(self.work)
        given = [work.student_id for work in self.work if work.student_id]
        return max(given, key=lambda text: counts[student_names.own_id(text)], default="")

    @property
    def label(self) -> str:
        return f"{self.name} ({self.student_id})" if self.student_id else self.name

    @property
    def accounts(self) -> set[str]:
        return {work.account for work in self.work if work.account}

    def shares_a_name(self, other: "Person") -> bool:
        own, theirs = ({n for w in p.work for n in (w.account, w.name)} for p in (self, other))
        return any(student_names.agree(one, another) for one in own for another in theirs)

    def met(self, other: "Person") -> bool:
        """Whether a platform had both in one assignment, which shows them to be two."""
        pairs = ((one, another) for one in self.work for another in other.work)
        return any(a.folder == b.folder and _two_accounts(a, b) for a, b in pairs)

    def could_be(self, other: "Person") -> bool:
        """A sheet may be a friend's copy, so the platform's names outweigh what it says."""
        pairs = [(one, another) for one in self.work for another in other.work]
        on_one = [(a, b) for a, b in pairs if _platform(a) and _platform(a) == _platform(b)]
        if on_one and not any(student_names.agree(a.account, b.account) for a, b in on_one):
            return False
        return self.shares_a_name(other) and not self.met(other)


def _platform(work: Work) -> str:
    """Only where the name is known to be an account's. A folder's may change from week to week."""
    kind = work.owner.partition(" ")[0]
    return kind if work.account and kind in ("Moodle", "Canvas") else ""


def _two_accounts(one: Work, other: Work) -> bool:
    return bool(one.account and other.account) and one.owner != other.owner


def _ids(work: list[Work]) -> Counter[str]:
    return Counter(student_names.own_id(piece.student_id) for piece in work if piece.student_id)


def match(work: list[Work]) -> list[Person]:
    """By the worksheet's email, or else the platform's name; and then by the ID on the sheets."""
    by_account = _by_account(work)
    unnamed = [Person([piece]) for piece in by_account.pop("", [])]
    holders = Counter(student_id for own in by_account.values() for student_id in _ids(own))
    named = [person for own in by_account.values() for person in _under_one_name(own, holders)]
    people: list[Person] = []
    for person in [*named, *unnamed]:
        if known := _by_id(person, people):
            known.work += person.work
            known.doubts += person.doubts
        else:
            people.append(person)
    for one, other in combinations(people, 2):
        _compare(one, other)
    return people


def _by_account(work: list[Work]) -> dict[str, list[Work]]:
    """A week that had no worksheet joins the email that goes with its name, if only one does."""
    emails, by_account = defaultdict(set), defaultdict(list)
    for piece in (piece for piece in work if piece.email):
        emails[student_names.spelling(piece.account)].add(piece.email)
    only = {name: email for name, (email, *more) in emails.items() if not more}
    for piece in work:
        name = student_names.spelling(piece.account)
        by_account[piece.email or only.get(name, name)].append(piece)
    return by_account


def _under_one_name(work: list[Work], holders: Counter[str]) -> list[Person]:
    """One student, unless the name is two students', or the IDs leave that open."""
    person, ids = Person(work), _ids(work)
    if person.met(person) or not _one_despite_ids(work, holders):
        return _namesakes(work)
    if len(ids) > 1:
        doubt = _("Matched by the platform's name or email, though the sheets give the IDs {ids}.")
        person.doubts.append(doubt.format(ids=", ".join(ids)))
    return [person]


def _one_despite_ids(work: list[Work], holders: Counter[str]) -> bool:
    """The account is unique, or all IDs but one are borrowed, or one ID is given most weeks."""
    ids = _ids(work)
    # An account with a number in it is unique, and a worksheet lists every namesake.
    unique = any(piece.enrolled or re.search(r"\d", piece.account) for piece in work)
    unborrowed = [student_id for student_id in ids if holders[student_id] == 1]
    return len(ids) < 2 or unique or len(unborrowed) == 1 or 2 * max(ids.values()) > ids.total()


def _namesakes(work: list[Work]) -> list[Person]:
    """One for each ID, and then any who are enrolled but never handed anything in."""
    by_id = defaultdict[object, list[Work]](list)
    for piece in (piece for piece in work if piece.state != MISSING):
        by_id[student_names.own_id(piece.student_id) or (piece.folder, piece.owner)].append(piece)
    first_week = [piece for piece in work if piece.folder == work[0].folder]
    absent = [[piece] for piece in first_week if piece.state == MISSING]
    lacking = max(len({piece.owner for piece in first_week}) - len(by_id), 0)
    return [Person(own) for own in [*by_id.values(), *absent[:lacking]]]


def _by_id(person: Person, people: list[Person]) -> Person | None:
    """The one student who has this ID, unless the names speak against it."""
    if not (student_id := student_names.own_id(person.student_id)):
        return None
    holders = [other for other in people if student_names.own_id(other.student_id) == student_id]
    agreeing = [other for other in holders if person.could_be(other)]
    if len(agreeing) == 1:
        return agreeing[0]
    if len(holders) != 1 or (person.accounts and holders[0].accounts):
        return None
    together = {piece.folder for piece in person.work} & {
        piece.folder for piece in holders[0].work if piece.state != MISSING
    }
    if together or any(person.shares_a_name(other) for other in people):
        return None
    if typed := person.work[0].name:
        doubt = _("Matched by ID, though one sheet is signed “{name}”.")
        person.doubts.append(doubt.format(name=typed))
    return holders[0]


def _compare(one: Person, other: Person) -> None:
    own, theirs = (set(_ids(person.work)) for person in (one, other))
    if own & theirs:
        doubt = _("The same ID was given by {student}, who has another row.")
    elif _names_among(own, theirs) or _names_among(theirs, own):
        doubt = _("A group's sheet, with several IDs, links this row to that of {student}.")
    elif one.shares_a_name(other) and not one.met(other):
        doubt = _("This may be the same student as {student}, who has another row.")
    else:
        return
    one.doubts.append(doubt.format(student=other.label))
    other.doubts.append(doubt.format(student=one.label))


def _names_among(ids: set[str], lists: set[str]) -> bool:
    return any(ids & set(re.split(r"[\s,;、・/&]+", text)) for text in lists)
