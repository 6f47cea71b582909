"""Which sheet of a workbook is read, and whether as counts or as a list of patients."""

from dataclasses import dataclass
from functools import cached_property

from casefiles.cells.tidy_cells import Grid
from casefiles.counts.count_patients import count_patients
from casefiles.counts.is_it_a_patient_list import is_list
from casefiles.counts.make_series import make_series
from casefiles.dates.which_date_column import choose_time_column
from casefiles.layout.table import NO_TABLE, Table
from casefiles.layout.which_layout import make_table
from casefiles.name_matching import pick
from casefiles.quoting import listing
from casefiles.suggested_calls import Ambiguity, Options, Reading
from sirlib.language import _


@dataclass
class Sheet:
    """A sheet, or a whole text file. It is laid out only once, however many calls are tried."""

    grid: Grid

    @cached_property
    def table(self) -> Table:
        return make_table(self.grid)

    @cached_property
    def patients(self) -> Table:
        return make_table(self.grid, listed=True)

    @cached_property
    def has_list(self) -> bool:
        try:
            return is_list(self.patients)
        except ValueError:
            return False


def read_file(sheets: dict[str, Sheet], options: Options) -> Reading:
    """Read the sheet that was asked for, or else the only one that holds a time series."""
    if not (names := list(sheets)):
        raise ValueError(_(NO_TABLE))
    if options["sheet"] is not None and names != [""]:
        names = [pick("sheet", options["sheet"], names, names)]
    filled = [name for name in names if len(sheets[name].grid.cells) > 1]
    name = names[0] if len(names) == 1 else only_sheet_with_data(sheets, filled, options)
    reading = read_sheet(sheets[name], options)
    if len(filled) > 1:
        reading.remarks.insert(0, _("Read the sheet {sheet}.").format(sheet=listing([name])))
    return reading


def only_sheet_with_data(sheets: dict[str, Sheet], filled: list[str], options: Options) -> str:
    """Prefer a time series to a list of patients, and that to any `filled` sheet. Ask if tied."""
    timed = [name for name, sheet in sheets.items() if has_times(sheet, options)]
    names = timed or [name for name in filled if sheets[name].has_list] or filled or [*sheets][:1]
    if len(names) > 1:
        text = _("The workbook has several sheets: {sheets}.").format(sheets=listing(names))
        raise Ambiguity(text, {"sheet": names[0]})
    return names[0]


def has_times(sheet: Sheet, options: Options) -> bool:
    """Say whether a sheet has a column of times, even if the user must still choose it."""
    try:
        table = sheet.patients if options["count_rows"] else sheet.table
        choose_time_column(table, options | {"date_column": None})
    except ValueError as error:
        return isinstance(error, Ambiguity)
    return True


def read_sheet(sheet: Sheet, options: Options) -> Reading:
    """Read a sheet, and suggest count_rows=True if it has patients in place of counts."""
    if options["count_rows"]:
        return count_patients(sheet.patients, options)
    try:
        reading = make_series(sheet.table, options)
        if not reading.doubt or options["column"] is not None or not sheet.has_list:
            return reading
    except ValueError:
        if not sheet.has_list:
            raise
    message = _(
        "The file looks like a list with a row for each patient, and has no column of counts. "
        "count_rows=True counts the rows on each date."
    )
    raise Ambiguity(message, {"column": None, "count_rows": True})
