"""The commands that translate PDDL. Each takes DOMAIN PROBLEM --sas-file F."""

from __future__ import annotations

import fcntl
import sys

from .packages import HOME, ensure_packages

RUN_FROM_FOLDER = (
    "import runpy, sys; sys.path.insert(0, sys.argv.pop(1)); "
    "runpy.run_module('fast_downward.translate', run_name='__main__', alter_sys=True)"
)


def fast_downward() -> list[str]:
    """Installs it first if need be."""
    HOME.mkdir(parents=True, exist_ok=True)
    with (HOME / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        folder = ensure_packages("translator")
    # Any other package named fast_downward would win over this one, so -I and -S keep the user's paths out.
    return [sys.executable, "-I", "-S", "-c", RUN_FROM_FOLDER, str(folder)]
