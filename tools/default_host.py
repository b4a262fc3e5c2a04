"""Sets up what ./plan runs: the command, to translate, and Fast Downward 20.06 with fts_sat and little else."""

from __future__ import annotations

import json
import os
import sys
import tempfile
import time
from pathlib import Path

from .packages import HOME, ensure_folder, ensure_packages, locked_home, pip
from .shell import ROOT, require, run, say, write_if_changed

PLANNER = HOME / "downward"
COMMAND = HOME / "ftsat"
ENGINES = ["fts_sat", "iterated"]
STAMP = HOME / "built-from"
SOURCES = ["Cargo.toml", "Cargo.lock", "build.rs", "cbindgen.toml", "src", "include", "cpp-glue", "tools"]

CMAKE_OPTIONS = [
    "-DDISABLE_PLUGINS_BY_DEFAULT=YES",
    "-DPLUGIN_ITERATED_SEARCH_ENABLED=YES",
    "-DUSE_LP=NO",
    "-DCMAKE_EXPORT_COMPILE_COMMANDS=YES",
    # The host only reads the task here, so a quick build is worth more than full optimisation.
    "-DCMAKE_BUILD_TYPE=Quick",
    "-DCMAKE_CXX_FLAGS_QUICK=-O1 -g0 -DNDEBUG -w",
    # Few large translation units read the standard library's headers few times.
    "-DCMAKE_UNITY_BUILD=YES",
    "-DCMAKE_UNITY_BUILD_BATCH_SIZE=40",
    f"-DCMAKE_PROJECT_downward_INCLUDE={ROOT / 'tools/unity.cmake'}",
]


def source_state() -> str:
    """Changes whenever a source does."""
    files = [ROOT / source for source in SOURCES if (ROOT / source).is_file()]
    for source in SOURCES:
        for folder, _, names in os.walk(ROOT / source):
            files += [Path(folder, name) for name in names if not name.endswith(".pyc") and not name.startswith(".")]
    states = (f"{file} {(status := file.stat()).st_mtime_ns} {status.st_size}" for file in sorted(files))
    return "\n".join([sys.version, *states])


def is_ready(state: str) -> bool:
    return PLANNER.is_file() and COMMAND.is_file() and STAMP.is_file() and STAMP.read_text() == state


def ensure() -> None:
    """Each step can be interrupted and repeated. Runs that start together wait for the first."""
    state = source_state()
    if is_ready(state):
        return
    with locked_home():
        if not is_ready(state):
            start = time.monotonic()
            say(f"Setting up in {HOME}. The first time this takes a few minutes.")
            build()
            write_if_changed(STAMP, state.encode())
            say(f"Set up in {time.monotonic() - start:.0f} s.")


def build() -> None:
    # Imported here, because a run that is set up should start at once.
    from concurrent.futures import ThreadPoolExecutor

    from . import library
    from .checkout import Checkout

    require("cargo", "ftsat needs Rust")
    require(os.environ.get("CXX", "c++").split()[-1], "ftsat needs a C++ compiler")
    with ThreadPoolExecutor() as pool:
        built = pool.submit(library.build)
        packages = ensure_packages("plan")
        checkout = Checkout(ensure_source())
        checkout.add_plugin()
        cmake, ninja = packages / "cmake/data/bin/cmake", packages / "bin/ninja"
        options = ["-GNinja", f"-DCMAKE_MAKE_PROGRAM={ninja}", "-S", str(checkout.root / "src"), *CMAKE_OPTIONS]
        recipe = str([options, (checkout.root / ".complete").stat().st_mtime_ns])
        folder = ensure_folder("host-build", recipe, lambda new: run(cmake, "-B", new, *options, capture=True))
        say("Compiling the host")
        objects = [unit["output"] for unit in json.loads((folder / "compile_commands.json").read_text())]
        run(ninja, "-C", folder, *(os.path.relpath(folder / name, folder) for name in objects))
        write_if_changed(checkout.library, built.result()["libftsat.a"].read_bytes())
        write_if_changed(COMMAND, built.result()["ftsat"].read_bytes(), mode=0o755)
    run(ninja, "-C", folder, "downward")
    write_if_changed(PLANNER, (folder / "bin/downward").read_bytes(), mode=0o755)


def ensure_source() -> Path:
    requirements = ROOT / "tools/requirements-host.txt"

    def download(folder: Path) -> None:
        say("Downloading the source of Fast Downward 20.06")
        with tempfile.TemporaryDirectory(dir=HOME) as scratch:
            options = ["--no-deps", "--no-build-isolation", "--require-hashes", "-r", str(requirements)]
            pip("download", *options, "-d", scratch, environment={"PYTHONPATH": str(ROOT / "tools/metadata_only")})
            (archive,) = Path(scratch).iterdir()
            run("tar", "-xzf", archive, "--no-same-owner", "--strip-components=1", "-C", folder)

    return ensure_folder("host-source", requirements.read_text(), download)
