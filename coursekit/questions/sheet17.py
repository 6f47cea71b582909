"""Sheet 17: a model of your own. The project is the student's choice, so most of it is read."""

from collections.abc import Sequence
from itertools import groupby

from coursekit.checker.figures.traces import Trace
from coursekit.checker.kinds import Design, Drawing, Function, Question, Slip, Written

_ROUNDING = 1e-6  # of the total: far more than a solver loses, and far less than a missing flow


def _runs(residuals: Sequence[float]) -> list[tuple[bool, int]]:
    """For each run, whether it is above zero, and its length."""
    return [(above, len(list(run))) for above, run in groupby(residuals, lambda r: r > 0)]


def _longest_run(residuals: Sequence[float]) -> int:
    return max(length for _above, length in _runs(residuals))


def _of_kind(traces: list[Trace], *kinds: str) -> list[Trace]:
    return [trace for trace in traces if trace.kind in kinds]


def _nothing_held_back(traces: list[Trace]) -> bool:
    """One series of counts above one of residuals, as `.plot` draws when it has no later counts."""
    counts = _of_kind(traces, "dots", "bars")
    marked = [
        [drawn for drawn in trace.panel["traces"] if drawn["kind"] == "dots" and drawn["x"][1:]]
        for trace in counts
    ]
    one_each = len(counts) > 1 and all(len(series) == 1 for series in marked)
    return one_each and len({trace.x[-1] for trace in counts}) == 1


QUESTIONS: list[Question] = [
    Written(
        id="17.1",
        name="my_question",
        points=3,
        hints=[
            'Begin with "How many", "How soon" or "On which day". Who would act on the answer?',
            "Make a table like the lesson's: each number, its unit, and where it comes from.",
        ],
    ),
    Drawing(
        id="17.2",
        name="draw_my_diagram",
        builds_on="17.1",
        points=2,
        should_see="You should see a box for each group, and a flow written on every arrow.",
        hints=[
            'Tell the story of one person. Each stage is a box, and each "then" is an arrow.',
            'Two arrows may leave one box: ("I", "H", "hγI") and ("I", "R", "(1 - h)γI").',
        ],
    ),
    Design(
        id="17.3",
        name="my_test",
        builds_on="17.1",
        worked_out_by="my_model",
        points=2,
        # The total at the start, its lowest and highest, the smallest group, the largest change.
        reference=[763, 763, 763, 0, 600],
        slips=[
            Slip(
                "a group below zero",
                "Nobody can leave an empty box. Check the signs, and try a smaller dt.",
                lambda five: five[3] < -_ROUNDING * abs(five[0]),
            ),
            Slip(
                "people lost",
                "A flow leaves one box and joins no other. In the return line, each flow must "
                "appear once with a minus sign and once with a plus.",
                lambda five: five[1] < (1 - _ROUNDING) * five[0],
            ),
            Slip(
                "people from nowhere",
                "A flow joins a box without leaving another, or the table has a column that is not "
                "a box. Each flow must appear once with a minus sign and once with a plus.",
                lambda five: five[2] > (1 + _ROUNDING) * five[0],
            ),
            Slip(
                "nothing happens",
                "No group changes. Is somebody infectious at the start, and are the rates above 0?",
                lambda five: five[4] <= 0,
            ),
        ],
        hints=[
            "Copy the lesson's school. Give each arrow a line, and each box a place in rates, "
            "in the return line and in start, all in the same order.",
            "Each box changes by flow in minus flow out. Read that off your diagram.",
        ],
    ),
    Drawing(
        id="17.4",
        name="draw_my_forecast",
        builds_on="17.1",
        points=3,
        curves=2,
        should_see="You should see a band around the counts that you fitted, which goes on past "
        "them, and the later counts with another marker.",
        slips=[
            Slip(
                "no counts",
                'Draw your data as dots, as in plt.plot(counts, "o").',
                lambda traces: not _of_kind(traces, "dots", "bars"),
            ),
            Slip(
                "no band",
                'Shade it with plt.fill_between(band.index, band["low"], band["high"], alpha=0.2).',
                lambda traces: not _of_kind(traces, "edge") and len(_of_kind(traces, "line")) < 3,
            ),
            Slip(
                "no later counts to test the forecast",
                "Give fit_model only the early counts, and give .plot all of them. The later "
                "ones then appear as crosses.",
                _nothing_held_back,
            ),
        ],
        hints=[
            "counts.loc[1:10] keeps days 1 to 10. Fit those, with a (low, high) for each unknown.",
            "my_fit.plot(counts) draws it all. Let the model run as long as the data.",
            "If the curve is far from the dots, ask what was counted. New cases are no box: they "
            'need a running total from the model, and observed_is="new cases".',
        ],
    ),
    Written(
        id="17.5",
        name="my_advice",
        builds_on="17.1",
        points=4,
        hints=[
            'my_fit.best["beta_N"] is a best value, and my_fit.ranges["beta_N"] is its range.',
            "To change an assumption, give fit_model one value for it, as in the lesson's step 7.",
            "Write for the person in 17.1, who has not seen your code.",
        ],
    ),
    Function(
        id="17.6",
        name="longest_run",
        points=2,
        level="challenge",
        reference=_longest_run,
        inputs=[
            ([2, -1, -4, -3, 5, 1],),
            ([1.5, -2, 3, -1, 0.5, 2, 4, 1],),
            ([3, 1, -2, 4, -1, -1, 6],),
            ([1, -2] * 25 + [3] * 12 + [-1],),
        ],
        further=[([-1, -2, -3, -4, -5],), ([1, -1, 1, -1],), ([4, 2, 1, 3, 1, 2, -1, -2, 5],)],
        slips=[
            Slip(
                "only runs above zero",
                "A run below zero counts too.",
                lambda residuals: max((n for above, n in _runs(residuals) if above), default=0),
            ),
            Slip(
                "the last run in place of the longest",
                "Keep two numbers: the length of the present run, and the longest so far.",
                lambda residuals: _runs(residuals)[-1][1],
            ),
            Slip(
                "the last run left out",
                "A run may reach the end of the list. Update the longest at every step.",
                lambda residuals: max((n for _above, n in _runs(residuals)[:-1]), default=0),
            ),
            Slip(
                "pairs counted in place of residuals",
                "A new run already has one residual in it, so start its length at 1.",
                lambda residuals: _longest_run(residuals) - 1,
            ),
            Slip(
                "residuals counted that are not neighbours",
                "A run ends when the sign changes. Start counting again there.",
                lambda residuals: _longest_run(sorted(residuals)),
            ),
        ],
        hints=[
            "Two numbers have the same sign when their product is above 0.",
            "Go through the list. Add 1 to the run if the sign is the same, or else start again.",
        ],
    ),
]
