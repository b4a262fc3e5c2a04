"""A command line parser whose errors have Fast Downward's exit code."""

from __future__ import annotations

import argparse
import sys
from typing import NoReturn

from .shell import INPUT_ERROR, Failure


class Parser(argparse.ArgumentParser):
    def __init__(self, description: str | None) -> None:
        super().__init__(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)

    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        raise Failure(message, INPUT_ERROR)
