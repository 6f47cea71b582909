"""What is said of each kind of edit. The mending is left to the student."""

from coursekit.checker.kinds import Slip
from sirlib.language import N_

BRACKETS = Slip(
    N_("brackets missing or in the wrong place"),
    N_("Python does ** first, then * and /, and last + and -. Brackets change that order."),
    None,
)
INSIDE = Slip(
    N_("a line inside a block that belongs outside it"),
    N_("An indented line runs each time round its loop, or only when its if holds."),
    None,
)
OUTSIDE = Slip(
    N_("a line outside a block that belongs inside it"),
    N_("Only the indented lines belong to a loop or an if."),
    None,
)
LINE_ORDER = Slip(
    N_("two lines in the wrong order"),
    N_("Each line uses the values as they stand at that moment. Are they the old or the new?"),
    None,
)
SPARE_LINE = Slip(N_("a line too many"), N_("What does this line do to the result?"), None)
NOT_KEPT = Slip(
    N_("a result that is not kept"),
    N_("To change a value, store the new one under its name, as in total = total + x."),
    None,
)
REPLACED = Slip(
    N_("the value from before left out"),
    N_("This line starts afresh each time. It must build on the value that the name had before."),
    None,
)
OFF_BY_ONE = Slip(
    N_("one too many or one too few"),
    N_("Positions start at 0, and range stops before its last number. Count a small case by hand."),
    None,
)
POSITION = Slip(
    N_("the wrong item picked"), N_("The first item is [0], and the last is [-1]."), None
)
OPERATION = Slip(
    N_("the wrong operation"), N_("Compare each +, -, *, / and ** with your formula."), None
)
TEST = Slip(
    N_("the wrong comparison"),
    N_("Say in words when it should be true, and what should happen when both sides are equal."),
    None,
)
FUNCTION = Slip(
    N_("the wrong function, or one too many"), N_("What does that function give back?"), None
)
NO_FUNCTION = Slip(
    N_("a step left out"),
    N_("Something must still be done to this, such as taking its logarithm or rounding it."),
    None,
)
SWAPPED = Slip(N_("two things swapped"), N_("Check which of them comes first."), None)
QUANTITY = Slip(
    N_("one quantity in place of another"), N_("Say in words what is needed here."), None
)
COMPLEMENT = Slip(
    N_("a share in place of the rest"),
    N_("If x is the share that something happens to, 1 - x is the share that is left."),
    None,
)
UPSIDE_DOWN = Slip(
    N_("a quantity upside down"),
    N_("A rate is 1 divided by a time, and the other way round."),
    None,
)
UNIT = Slip(
    N_("the wrong unit, or a misplaced decimal point"),
    N_("Check the unit of each number: hours, days or weeks, and fractions or percentages."),
    None,
)
NUMBER = Slip(N_("a wrong number"), N_("Compare it with the question."), None)
SPARE_PART = Slip(
    N_("a factor or a term too many"), N_("Compare it with your formula, piece by piece."), None
)
MISSING_FACTOR = Slip(
    N_("a factor left out"), N_("It must still be multiplied or divided by something."), None
)
MISSING_TERM = Slip(N_("a term left out"), N_("Something must still be added or taken away."), None)
UNUSED = Slip(
    N_("an argument that is never used"),
    N_("check tries other values than the example's, so work from the arguments alone."),
    None,
)
ELIF = Slip(
    N_("if in place of elif"),
    N_("A second if is tried even when the first held. With elif, only one branch runs."),
    None,
)
NO_BREAK = Slip(
    N_("a search that does not stop"),
    N_("The loop goes on after it has found what it looks for. break ends a loop."),
    None,
)
OVERWRITTEN = Slip(
    N_("an argument overwritten"),
    N_("This line gives an argument another value, so the one that was passed in is lost."),
    None,
)
NOT_UPDATED = Slip(
    N_("a value that is never updated"),
    N_("This block keeps using an old value. Give it its new one, for the next time round."),
    None,
)
