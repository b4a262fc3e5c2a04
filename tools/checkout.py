"""A host's checkout: which host it is, and the plugin's files in it."""

from __future__ import annotations

import shutil
from dataclasses import dataclass
from pathlib import Path

from .library import HEADERS, SYSTEM_LIBRARIES
from .shell import INPUT_ERROR, ROOT, Failure, write_if_changed


@dataclass(frozen=True)
class Host:
    name: str
    #: Files under src/search, each with a text that it holds in this host.
    markers: dict[str, str]
    #: The adapter first.
    sources: list[str]


ENGINE = ["engine.hpp", "arguments.hpp", "ending.hpp", "plan_files.hpp"]
DOWNWARD = ["downward.hpp", "mutex_groups.hpp", "plan_manager.hpp", *ENGINE]
FEATURES = ["features.hpp", *DOWNWARD]
HOSTS = [
    Host(
        "Fast Downward 26.6",
        {"search_algorithm.h": "TaskIndependentSearchAlgorithm"},
        ["downward_26_6.cc", *FEATURES],
    ),
    Host(
        "Fast Downward 24.06",
        {"search_algorithm.h": "get_search_algorithm_arguments", "plugins/plugin.h": "typename Constructed"},
        ["downward_24_06.cc", *FEATURES],
    ),
    Host(
        "Fast Downward 20.06",
        {"search_engine.h": "const utils::Verbosity verbosity", "global_state.h": "", "utils/logging.h": "g_log"},
        ["downward_20_06.cc", *DOWNWARD],
    ),
    Host("FTSPlan", {"globals.h": "g_main_task"}, ["ftsplan.cc", *ENGINE]),
]

#: All that changes in the host's own files: this is appended to src/search/CMakeLists.txt.
HOOK = b"include(${CMAKE_CURRENT_SOURCE_DIR}/ftsat/plugin.cmake) # fts_sat\n"


class Checkout:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.search = root / "src/search"
        self.plugin = self.search / "ftsat"
        self.library = self.plugin / "libftsat.a"
        self.build_file = self.search / "CMakeLists.txt"

    def host(self) -> Host:
        for host in HOSTS:
            if all(self.has(file, text) for file, text in host.markers.items()) and self.build_file.is_file():
                return host
        known = ", ".join(host.name for host in HOSTS)
        raise Failure(f"{self.root} is no checkout of a known host. The known hosts are {known}.", INPUT_ERROR)

    def has(self, file: str, text: str) -> bool:
        path = self.search / file
        return path.is_file() and text.encode() in path.read_bytes()

    def check_plugin_folder(self) -> None:
        if self.plugin.exists() and any(self.plugin.iterdir()) and not (self.plugin / "plugin.cmake").is_file():
            raise Failure(f"{self.plugin} exists and is not ftsat's; move it away first", INPUT_ERROR)

    def add_plugin(self) -> None:
        """Everything but the library."""
        sources = self.host().sources
        self.check_plugin_folder()
        glue = ROOT / "cpp-glue/hosts"
        variables = f"set(FTSAT_ADAPTER {sources[0]})\nset(FTSAT_SYSTEM_LIBRARIES {' '.join(SYSTEM_LIBRARIES)})\n"
        write_if_changed(self.plugin / "plugin.cmake", variables.encode() + (glue / "plugin.cmake").read_bytes())
        for file in [*HEADERS, *(glue / name for name in sources)]:
            write_if_changed(self.plugin / file.name, file.read_bytes())
        content = self.build_file.read_bytes()
        if HOOK.rstrip() not in content:
            # A file without a last newline stays one, which lets `remove_plugin` restore it.
            write_if_changed(self.build_file, content + (HOOK if content.endswith(b"\n") else b"\n" + HOOK.rstrip()))

    def remove_plugin(self) -> None:
        self.host()
        self.check_plugin_folder()
        content = self.build_file.read_bytes()
        for hook in (HOOK, HOOK.rstrip() + b"\r\n", b"\n" + HOOK.rstrip()):
            content = content.replace(hook, b"")
        write_if_changed(self.build_file, content)
        if self.plugin.exists():
            shutil.rmtree(self.plugin)
