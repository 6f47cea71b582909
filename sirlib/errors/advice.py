"""The table of advice on errors. The first row that fits is used, and if none fits, nothing is said.

A row has a pattern for Python's own message, a sentence, and perhaps a clue that must be found too.
The pattern's named groups and the clue fill the sentence's gaps.
"""

import re
from contextlib import suppress
from typing import Any, NamedTuple

from sirlib.errors import clues
from sirlib.errors.failure import Failure
from sirlib.language import N_, _

MAX_GAP = 200  # characters


class Row(NamedTuple):
    pattern: str
    sentence: str
    clue: clues.Clue = lambda failure: {}


_NAME = r"^NameError: name '(?P<name>\w+)'"
_NUMBER = r"'(int|float|numpy\.(int|float)\d+)'"
_SEQUENCE = r"'(list|tuple|range|dict|numpy\.ndarray|Series|DataFrame|_i?LocIndexer)'"

# fmt: off
TABLE = [
    # Typing
    Row("^SyntaxError", N_("This line has a full-width space, which Python cannot read. Switch Japanese input off, and type the spaces again."), clues.wide_space),
    Row("^SyntaxError", N_('Text needs quotation marks round it, as in student_id = "A123".'), clues.line_has(r"^student_(name|id) *= *[^\"'“”‘’＂＇ ]")),
    Row("^(Syntax|Name|Key)Error|^ValueError.*[Ff]ormat (string|spec)", N_("The character {typed} is full-width, or not one of Python's. Type {plain} in its place, with Japanese input switched off."), clues.wide_character),
    Row("^SyntaxError", N_("A name cannot hold the mark ' or a space. Use one such as dS or new_cases."), clues.bad_name),
    Row("^SyntaxError", N_("lambda is one of Python's own words, so it cannot be a name. Use another, such as lam."), clues.line_has(r"\blambda *[-+*/=),]")),
    Row("^SyntaxError: invalid", N_("A number in code has no unit after it. Put the unit in a comment, after #."), clues.line_has(r"[=\[,] *[\d.]+ *(mg|h|hours?|days?|weeks?|people|students|cases|per|[人日回]|時間)\b")),
    Row("^SyntaxError: unterminated", N_("A quotation mark is not closed. Text needs the same mark at both ends.")),
    Row("^SyntaxError", N_("Text needs quotation marks round it, as in plt.xlabel(\"Time (days)\")."), clues.line_has(r"(label|title)\([^\W\d]+ +[\w(]")),
    Row("^SyntaxError", N_("Write the = last: >= and <=."), clues.line_has("=[<>]")),
    Row("^SyntaxError", N_("In Python, {name} is {spelt}."), clues.else_if),
    Row("^SyntaxError", N_("else takes no test. For another test, write elif."), clues.line_has(r"^else +\w.*:")),
    Row("^SyntaxError", N_("A colon (:) is missing. It ends the part of the line that starts with {word}."), clues.no_colon),
    Row("^SyntaxError.*(was never closed|incomplete input)", N_("A bracket, or a text in triple quotation marks, is opened and never closed. Look here and in the lines above."), clues.open_bracket),
    Row(r"^SyntaxError: (unmatched|closing parenthesis) '(?P<bracket>.)'", N_("This {bracket} has no partner before it. Count the brackets in this line.")),
    Row("^(Type|Value)Error|leading zeros", N_("A comma inside a number splits it into two values. Write {number} without the comma."), clues.comma_in_a_number),
    Row("^SyntaxError: invalid", N_("Python has no sign for per cent. Write 20% as 0.2, or as 20 where a percentage is asked for."), clues.line_has(r"\d *% *($|[-+*/),])")),
    Row("^SyntaxError: invalid", N_("Python needs a * for each multiplication, as in 2 * x."), clues.line_has(r"[-+*/=(] *[\d.]*\d(?![eE][-+]?\d)[A-Za-z]|\) *(?!(for|if|else|and|or|in)\b)[A-Za-z\d]|= *-?\w+( +\w)+$")),
    Row("^SyntaxError: .*'=='", N_("To compare two values, write ==. A single = gives a name a value."), clues.line_has(r"^(if|elif|while)\b")),
    Row("^SyntaxError: cannot assign to", N_("Only a name can stand on the left of =. Put the calculation on the right.")),
    Row("^SyntaxError: 'return' outside", N_("return belongs inside a function. Indent it by four spaces, under its def.")),
    Row("^IndentationError: expected|incomplete input", N_("After a colon comes at least one line of code, indented by four more spaces."), clues.block_expected),
    Row("^(IndentationError: un|TabError)", N_("This line's indent fits none above it. Line it up with the lines that it belongs with.")),
    # Names
    Row("^UnboundLocalError.*'(?P<name>\\w+)'", N_("This function sets {name}, so it has a {name} of its own, which has no value yet at that line. Give it one first, inside the function.")),
    Row(_NAME, N_("{name} has no value yet, because the cell that sets it stopped with an error. Mend that cell, and run it again."), clues.cell_failed),
    Row(_NAME, N_("Not tried yet: nothing has set {name}. Run your answer cell, keeping that name, and then check again."), clues.being_checked),
    Row(_NAME, N_("{name} has not been imported. Run the cell that has this line, or add it: {line}"), clues.import_line),
    Row("^NameError: name 'e'", N_("Python does not know e. For e to the power x, write np.exp(x).")),
    Row(_NAME, N_('Text needs quotation marks. Write "{name}".'), clues.meant_as_text),
    Row(_NAME, N_("In Python, {name} is {spelt}."), clues.python_spelling),
    Row(_NAME, N_("The line that sets {name} has not run, since its if was never true or its loop was empty. Look at that test."), clues.set_in_a_branch),
    Row(_NAME, N_("Did you mean {like}? Spelling and capitals matter."), clues.same_but_for_looks),
    Row(_NAME, N_("This line changes {name}, which has no value yet. Give it a starting value first, above any loop."), clues.changed_before_set),
    Row(_NAME, N_("{name} exists only inside the function {function}, and cannot be seen from here. Give it a value here too."), clues.function_with_the_name),
    Row(_NAME, N_("Did you mean {like}? Spelling and capitals matter."), clues.similar_name),
    Row(_NAME, N_("Nothing is called {name} yet. Define it, or run the cell that does. Each notebook knows only its own names.")),
    Row("^AttributeError.*'(?P<name>ln)'", N_("In Python, {name} is {spelt}."), lambda failure: {"spelt": "np.log"}),
    Row("^AttributeError: '(numpy.ndarray|int|float|numpy.float64|tuple)'.*'append'", N_("Only a list has append. Start with one, in square brackets, as in values = [1].")),
    Row("^AttributeError: 'list'.*'(?P<name>max|min|sum)'", N_("For a list, write {name}(values), not values.{name}().")),
    Row("^AttributeError: '(list|numpy.ndarray)'.*'(?P<name>loc|iloc|idxmax|diff|shift|rolling|cumsum|mean)'", N_("{name} belongs to a table's column, not to a list. Make one first, with pd.Series(...).")),
    Row("^AttributeError", N_("Did you mean {like}? Spelling and capitals matter."), clues.similar_attribute),
    # Values that are not there
    Row("'ellipsis'", N_("{name} is still the three dots. Fill it in, and run its cell."), clues.name_holding(...)),
    Row("'ellipsis'", N_("Something that this uses is still the three dots. Fill that in, and run its cell.")),
    Row("NoneType", N_("{function} gives nothing back. End it with return and the result, and run the cells again from there."), clues.function_without_return),
    Row("NoneType", N_("{function}(...) gives nothing back, so storing its result leaves None. Write it on a line of its own, with no = before it."), clues.result_of_an_action),
    Row("NoneType", N_("{name} is None, which means nothing at all. Look at the line that sets it."), clues.name_holding(None)),
    # Arithmetic and brackets
    Row(r"^TypeError.*( for \^|'bitwise_xor'|'r?xor_?')", N_("In Python a power is written 2**3. The sign ^ means something else.")),
    Row("^TypeError.*not callable", N_("{name} was a function, but a line with = has overwritten it. Remove that line or use another name there, then restart and run all cells."), clues.overwritten),
    Row(f"^TypeError: {_NUMBER} object is not callable", N_("Python needs a * for each multiplication, as in 2 * (x + 1)."), clues.number_before_bracket),
    Row(f"^TypeError: {_NUMBER} object is not callable", N_("{name} is a number already, so it takes no brackets."), clues.empty_brackets),
    Row("^TypeError: 'tuple' object is not callable", N_("A comma is missing between two pairs of brackets."), lambda failure: {} if hasattr(failure.node.func, "elts") else None),
    Row(f"^TypeError: {_SEQUENCE} object is not callable", N_("{name} is not a function. To pick from it, use square brackets: {name}[...]."), clues.named_before_bracket),
    Row("^TypeError: '\\w*(function|method)' object is not subscriptable", N_("{name} is a function, so it takes round brackets: {name}(...)."), clues.named_before_bracket),
    Row(f"^TypeError: {_NUMBER} object (is not subscriptable|does not support item)|invalid index to scalar", N_("{name} is a single number, not a list, so it has no positions."), clues.named_before_bracket),
    Row(f"^TypeError: {_NUMBER} object is not iterable", N_("A loop needs a list or a range. To repeat n times, write: for i in range(n):"), clues.line_has(r"\bfor\b.*\bin\b")),
    Row("^(TypeError.*(operand.*|between.*)|AttributeError: )'\\w*(function|method)'|type \\w*(function|method) doesn't", N_("This uses a function itself, not its result. Put brackets after the function's name, as in values.max().")),
    Row("^TypeError.*(operand.*'str'|concatenate str|between.*'str')", N_("Text and numbers do not mix. A number has no quotation marks; to print both, put a comma between them.")),
    Row("^TypeError.*(operand.*'(list|range)'|concatenate list|sequence by non-int)", N_("A list cannot do arithmetic. Take one item at a time, or make it an array first, with np.array(...)."), clues.operands(lambda sides: not sides & {str, tuple})),
    Row("^TypeError.*(operand.*'tuple'|concatenate tuple|sequence by non-int)", N_("This calculates with several values joined by commas. Take one of them; or, if it is one number, write it with no comma, as in 1000 and 0.5."), clues.operands(lambda sides: tuple in sides)),
    Row("^TypeError.*(required positional|positional arguments? but|unexpected keyword)", N_("Give it the arguments that its def line names: {call}"), clues.own_function_called),
    Row("^ValueError: The truth value of an? (array|Series)", N_("An if takes one number at a time, so use a loop."), clues.line_has(r"\b(if|elif|while)\b")),
    Row("^ValueError: The truth value of an? (array|Series)", N_("min and max compare single numbers. For each item of an array, use np.minimum or np.maximum."), clues.line_has(r"(?<![.\w])(min|max)\(.*,")),
    Row("^TypeError: Addition/subtraction of integers.*Timestamp", N_("A number cannot be added to a date. Use pd.Timedelta(days=1), or shift the whole column with .shift(1).")),
    Row("^TypeError: only .*arrays can be converted|cannot convert the series", N_("The functions in math take one number. For many at once use NumPy's, such as np.exp and np.log."), clues.line_has(r"\bmath\.")),
    Row(r"^ValueError: (too many|not enough) values to unpack \(expected (?P<n>\d+)", N_("This line has {n} names to fill, so it needs exactly {n} values. Count them."), clues.in_own_code),
    Row("^ZeroDivisionError", N_("This divides by something that is 0 at that moment. Print it to see why."), clues.in_own_code),
    Row("^ValueError: x and y must (have same first dimension|be the same size)", N_("The two lists that you plot must have the same length. Print len(...) of each.")),
    # Positions and labels
    Row("float\\d*' object cannot be interpreted as an integer|indices must be integers.*float|non-integer key|^IndexError: only integers", N_("A count or a position must be a whole number, and here it is a decimal. If it is the quantity that you meant, round(...) makes it whole.")),
    Row(f"^TypeError: {_SEQUENCE} object cannot be interpreted", N_("range takes a number. For the positions of a list, write range(len(values))."), clues.line_has(r"\brange\(")),
    Row("^IndexError", N_("{name} is still empty, so it has no positions. Add to it with {name}.append(...)."), clues.empty_list),
    Row("^IndexError", N_("The length of {name} is {n}, so its positions run from 0 to {last}. This line asks for one beyond them."), clues.length),
    Row(r"^KeyError: .*\.\d*(0{8}|9{8})\d", N_("Arithmetic with decimals is not exact, so no row has exactly that time. Round the time before you give it to .loc, or loop over the column itself.")),
    Row("^KeyError: ['\"]", N_("Nothing here has that name. The names are: {keys}"), clues.other_keys),
    Row("^KeyError", N_("That is a value in the table, not a row's label. .max() gives the largest value, and .idxmax() gives its label."), clues.value_for_label),
    Row("^KeyError", N_("No row has that label: they run from {first} to {last}. Give .loc a label, or .iloc a position, such as .iloc[-1] for the last row."), clues.table_rows),
    Row("^KeyError", N_("Square brackets after a table take a column's name: {keys}. For a row, use .loc[...]."), clues.table_columns),
    Row(r"^KeyError: (np.\w+\()?-?\d", N_("Nothing has that number as its label. In a table, .loc takes a row's label, such as a time, and .iloc takes a position.")),
]
# fmt: on


def advice_for(failure: Failure) -> dict[str, Any]:
    """The row that explains an error, as plain values for `in_words`. It is empty if none does."""
    for number, row in enumerate(TABLE):
        with suppress(Exception):  # a student's objects may do anything when they are looked at
            found = re.search(row.pattern, failure.text)
            if found and (gaps := row.clue(failure)) is not None:
                gaps = {
                    name: str(gap)[:MAX_GAP] for name, gap in (found.groupdict() | gaps).items()
                }
                return {"row": number, "gaps": gaps}
    return {}


def in_words(advice: dict[str, Any]) -> str:
    """The sentence, in the current language. The grader words it in its own process."""
    return _(TABLE[advice["row"]].sentence).format(**advice["gaps"]) if advice else ""
