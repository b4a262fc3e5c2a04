"""Builds ftsat, and seals its static library so that it exports nothing but its own interface."""

from __future__ import annotations

import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

from .shell import ROOT, require, run, say

HEADERS = [ROOT / "include/ftsat.h", ROOT / "cpp-glue/ftsat.hpp"]
SYSTEM_LIBRARIES = ["pthread", "dl", "m"]
# The C ABI and the C++ wrapper. Rust's own names look like the wrapper's, but end in a hash.
INTERFACE = re.compile(r"FUNC +GLOBAL +DEFAULT +\d+ (ftsat_(?!private)\w+|_ZNK?5ftsat\w+)(?<!17h.{16}E)$", re.MULTILINE)


def build(*targets: str) -> dict[str, Path]:
    """Runs cargo, and returns what it built by file name."""
    cargo = require("cargo", "ftsat needs Rust")
    arguments = ["--release", "--locked", "--message-format=json-render-diagnostics", *targets]
    output = run(cargo, "build", "--manifest-path", ROOT / "Cargo.toml", *arguments, capture=True)
    messages = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
    return {Path(file).name: Path(file) for message in messages for file in message.get("filenames", [])}


def sealed(library: Path) -> bytes:
    """The library as one object in which CaDiCaL and Rust's runtime are local, so a host may link its own."""
    if sys.platform != "linux" or not all(map(shutil.which, ["ld", "objcopy", "readelf", "ar"])):
        say("Without GNU binutils the library keeps CaDiCaL's symbols, and cannot be linked beside another CaDiCaL.")
        return library.read_bytes()
    symbols = sorted(set(INTERFACE.findall(run("readelf", "--syms", "--wide", library, capture=True))))
    with tempfile.TemporaryDirectory() as scratch:
        joined, archive = Path(scratch, "ftsat.o"), Path(scratch, "libftsat.a")
        # Without the groups' allocation, the final link would discard sections that local symbols point into.
        roots = [f"--undefined={name}" for name in symbols]
        run("ld", "-r", "--force-group-allocation", "--gc-sections", *roots, library, "-o", joined)
        # Unique symbols can be made local only once they are weak.
        unique = re.findall(
            r" UNIQUE .* (\S+)$", run("readelf", "--syms", "--wide", joined, capture=True), re.MULTILINE
        )
        run("objcopy", "--strip-debug", "-R", ".llvmbc", "-R", ".llvmcmd", *(f"-W{name}" for name in unique), joined)
        run("objcopy", *(f"--keep-global-symbol={name}" for name in symbols), joined)
        # Rust's runtime names these, which makes a static link warn even if nothing calls them.
        relocations = run("readelf", "--relocs", "--wide", joined, capture=True)
        unused = [name for name in ("getpwuid_r", "getaddrinfo") if name not in relocations]
        run("objcopy", *(f"--strip-symbol={name}" for name in unused), joined)
        run("ar", "rcsD", archive, joined)
        return archive.read_bytes()
