"""The folders that the scripts install their tools into."""

import sys
from threading import Thread

from support import ROOT

sys.path.append(str(ROOT))

from tools import packages


def test_a_run_waits_for_the_folder_that_another_fills(tmp_path, monkeypatch):
    monkeypatch.setattr(packages, "HOME", tmp_path)
    fillers = []
    second = Thread(target=packages.ensure_folder, args=("tools", "recipe", lambda _: fillers.append("second")))

    def fill(folder):
        fillers.append("first")
        (folder / "tool").touch()
        second.start()
        second.join(0.2)

    folder = packages.ensure_folder("tools", "recipe", fill)
    second.join()
    assert fillers == ["first"] and (folder / "tool").exists()
