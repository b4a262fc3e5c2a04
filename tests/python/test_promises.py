"""What was written against a release works today."""

import runpy
import sys

from support import ROOT


def test_the_program_of_e557d75_runs(monkeypatch, capsys):
    folder = ROOT / "tests/released/e557d75"
    monkeypatch.setattr(sys, "argv", ["program.py", str(folder)])
    runpy.run_path(str(folder / "program.py"))
    assert capsys.readouterr().out == "all checks passed\n"
