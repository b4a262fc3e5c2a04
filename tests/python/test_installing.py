"""The wheel, the source distribution and a git URL, each in a fresh environment outside the checkout."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import ftsat
import maturin
import pytest
from support import PROBLEM, ROOT

[WHEEL] = Path(ftsat.__file__).parents[2].glob("*.whl")
#: Optimising ftsat would take a minute. The second keeps its build script apart from the checkout's.
PROFILE = ["opt-level=0", "overflow-checks=true"]
TIMED_NUMERIC = (
    """(define (domain tank) (:functions (litres))
      (:durative-action fill :duration (= ?duration (- 10 (litres))) :effect (at end (increase (litres) 6.5))))""",
    "(define (problem low) (:domain tank) (:init (= (litres) 3.5)) (:goal (>= (litres) 10)))",
)


def run(*command, **arguments):
    result = subprocess.run(command, capture_output=True, text=True, check=False, **arguments)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def wheel(_):
    return WHEEL


def source_distribution_in_git(folder):
    """One build shows that the distribution lacks no file, and that a git URL installs."""
    run(Path(maturin.__file__).parents[1] / "bin/maturin", "sdist", "--out", folder, cwd=ROOT)
    run("tar", "xzf", next(folder.glob("*.tar.gz")), cwd=folder)
    [manifest] = folder.glob("*/Cargo.toml")
    identity = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "test"]):
        run("git", *arguments, cwd=manifest.parent)
    return f"git+{manifest.parent.as_uri()}"


@pytest.mark.parametrize("source", [wheel, source_distribution_in_git])
def test_pip_installs_a_planner(source, tmp_path):
    metadata = json.loads(run("cargo", "metadata", "--no-deps", "--format-version=1", cwd=ROOT))
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | {
        # Or CaDiCaL would be compiled once more.
        "CARGO_TARGET_DIR": metadata["target_directory"],
        "MATURIN_PEP517_ARGS": " ".join(f"--config profile.release.package.ftsat.{each}" for each in PROFILE),
    }
    python = tmp_path / "fresh/bin/python"
    run(sys.executable, "-m", "venv", tmp_path / "fresh", env=environment)
    run(python, "-m", "pip", "install", "--no-cache-dir", source(tmp_path / "source"), env=environment)
    program = f"import ftsat; print(ftsat.validate({str(PROBLEM)!r}, ftsat.solve({str(PROBLEM)!r}).plan).valid)"
    assert run(python, "-c", program, env={"PATH": ""}) == "True\n"
    assert "Plan cost:" in run(python.with_name("ftsat"), "solve", PROBLEM, cwd=tmp_path)
    assert run(python, "-c", f"import ftsat; print(ftsat.solve_text(*{TIMED_NUMERIC!r}).makespan)") == "6.5\n"
    assert list(tmp_path.glob("fresh/lib/*/site-packages/ftsat/py.typed"))
    (notices,) = tmp_path.glob("fresh/lib/*/site-packages/ftsat-*.dist-info/licenses/THIRD_PARTY_NOTICES.txt")
    assert "Armin Biere" in notices.read_text()
    without_extra = subprocess.run([python, "-c", "import ftsat.up"], capture_output=True, env={}, check=False)
    assert b'pip install "ftsat[up]"' in without_extra.stderr


def test_the_wheel_has_the_manylinux_tag_that_auditwheel_finds():
    verdict = " ".join(run(sys.executable, "-m", "auditwheel", "show", WHEEL).split())
    tag = re.search(r'consistent with the following platform tag: "(manylinux\w+)"', verdict)[1]
    assert WHEEL.name.endswith(f"-py3-none-{tag}.whl")
