"""The first run of `scripts/run`, with a stand-in for pip that only notes what it is asked for."""

import os
import subprocess
import sys

import pytest

from support import ROOT

PYTHON = f"""#!/bin/sh
case "$*" in
*--editable*) echo "  [1/2] Building CXX object _core.dir/exact/search.cpp.o"; echo noise; exit $BUILD_CODE ;;
*--requirement*) for last; do :; done; cat "$last" >>"$BNBSTAB_VENV/asked" ;;
*requirements.py*) exec "{sys.executable}" "$@" ;;
esac
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "bin").mkdir()
    for name, text in (("python", PYTHON), ("bnbstab", '#!/bin/sh\necho "ran $*"\n')):
        (tmp_path / "bin" / name).write_text(text)
        (tmp_path / "bin" / name).chmod(0o755)

    def call(*arguments, build_code=0):
        environment = os.environ | {"BNBSTAB_VENV": str(tmp_path), "BUILD_CODE": str(build_code)}
        return subprocess.run([ROOT / "scripts" / "run", *arguments], env=environment, capture_output=True, text=True)

    return call


def test_only_what_is_needed_is_installed_and_only_once(run, tmp_path):
    first = run("solve", "g.col")
    assert first.stdout == "ran solve g.col\n" and "[1/2] search.cpp\n" in first.stderr and "noise" not in first.stderr
    asked = (tmp_path / "asked").read_text()
    assert "numpy" in asked and "pytest" not in asked and "matplotlib" not in asked
    assert run("solve", "g.col").stderr == ""
    assert "building" not in run("solve", "g.col", "--plot", "g.png").stderr
    assert (tmp_path / "asked").read_text().removeprefix(asked).startswith("matplotlib")


def test_a_failed_build_shows_its_log_and_is_tried_again(run):
    failed = run("solve", "g.col", build_code=1)
    assert (failed.returncode, failed.stdout) == (2, "") and "noise" in failed.stderr
    assert "building" in run("solve", "g.col").stderr
