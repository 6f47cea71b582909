"""The numbers that a question's right answer is worked out from."""

import ast
import inspect
import sys

from coursekit.checker.kinds import Question


def stated_numbers(question: Question) -> set[float]:
    """Those in the source of its `reference`, and of the sheet's names that this leads to."""
    module = sys.modules[f"coursekit.questions.sheet{question.sheet_number:02}"]
    tree = ast.parse(inspect.getsource(module))
    defined: dict[str, ast.AST] = {}
    for line in tree.body:
        for target in getattr(line, "targets", [line]):
            for name in getattr(target, "elts", [target]):
                defined[getattr(name, "id", None) or getattr(name, "name", "")] = line
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    fields = ({word.arg: word.value for word in call.keywords} for call in calls)
    own = (each for each in fields if getattr(each.get("id"), "value", "") == question.id)
    pending: list[ast.AST] = [each["reference"] for each in own]
    numbers = set()
    while pending:
        for node in ast.walk(pending.pop()):
            if isinstance(node, ast.Name) and node.id in defined:
                pending.append(defined.pop(node.id))
            elif isinstance(node, ast.Constant) and isinstance(node.value, int | float):
                numbers.add(node.value)
    return numbers
