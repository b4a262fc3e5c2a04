"""The command of Fast Downward's translator. It takes DOMAIN PROBLEM --sas-file F."""

from __future__ import annotations

import sys

from .packages import ensure_packages

RUN_FROM_FOLDER = (
    "import runpy, sys; sys.path.insert(0, sys.argv.pop(1)); "
    "runpy.run_module('fast_downward.translate', run_name='__main__', alter_sys=True)"
)


def fast_downward() -> list[str]:
    """Installs it first if need be."""
    folder = ensure_packages("translator")
    # Any other package named fast_downward would win over this one, so -I and -S keep the user's paths out.
    return [sys.executable, "-I", "-S", "-c", RUN_FROM_FOLDER, str(folder)]
