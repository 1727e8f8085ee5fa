"""Starting our own modules as programs."""

import sys


def module_command(module: str, *arguments: object) -> list[str]:
    # -P keeps the current folder off the import path, where a stray `random.py` would break the process.
    return [sys.executable, "-P", "-m", module, *map(str, arguments)]
