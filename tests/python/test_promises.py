"""What was written against a release works today."""

import runpy
import sys

import pytest
from support import ROOT


@pytest.mark.parametrize("release", ["e557d75", "b394e9d"])
def test_its_program_runs(release, monkeypatch, capsys):
    folder = ROOT / "tests/released" / release
    monkeypatch.setattr(sys, "argv", ["program.py", str(folder)])
    runpy.run_path(str(folder / "program.py"))
    assert capsys.readouterr().out == "all checks passed\n"
