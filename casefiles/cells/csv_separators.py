"""Find what separates the cells of a text file, and split its lines."""

import csv
import io
from collections.abc import Iterator, Sequence

from casefiles.cells.tidy_cells import NUMBER, TIME, kind_of, tidy
from sirlib.language import _


def is_data(row: Sequence[str]) -> bool:
    """Say whether a row has several cells, with a number or a date among them."""
    return len(row) > 1 and any(kind_of(tidy(cell)) in (NUMBER, TIME) for cell in row[:50])


def find_separator(text: str) -> str:
    """Take the first separator that splits many lines well; commas also occur in numbers."""
    lines = [line[:2000] for line in text[:500_000].splitlines() if line.strip()][:300]
    scores = {
        mark: sum(is_data(next(csv.reader([line], delimiter=mark))) for line in lines)
        for mark in "\t;|,，、"
    }
    best = max(scores.values())
    if not best and 2 * sum(kind_of(tidy(line)) == TIME for line in lines) > len(lines):
        return "\t"  # one column of dates, whose spaces separate nothing
    return next((mark for mark, score in scores.items() if 2 * score > best), " ")


def split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Give each row with its line number."""
    source = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8")  # leaner than StringIO
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num > line:
                inner = (part for cell in row for part in cell.split("\n")[1:])
                if any(is_data(part.split(separator)) for part in inner):
                    raise csv.Error
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        message = _(
            'Line {line} has a quotation mark (") that is never closed, or a cell too long for a '
            "table. Correct that line and save the file again."
        )
        raise ValueError(message.format(line=line)) from None
