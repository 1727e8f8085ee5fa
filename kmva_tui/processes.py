"""Starting our own modules as programs. Nothing forks: a copy of a process would lack its threads."""

import atexit
import gc
import json
import os
import runpy
import sys


def module_command(module: str, *arguments: object) -> list[str]:
    # -P keeps the current folder off the import path, where a stray `random.py` would break the process.
    return [sys.executable, "-P", "-m", __name__, module, *map(str, arguments)]


def command_with_our_path(module: str, *arguments: object) -> list[str]:
    """For a process that must import whatever this one can. Its output isn't buffered."""
    start = f"import json, sys; sys.path[:] = json.loads(sys.argv.pop()); import {__name__} as it; it.run()"
    path = json.dumps(list(map(str, sys.path)))
    return [sys.executable, "-P", "-u", "-c", start, module, *map(str, arguments), path]


def shorten_start_and_exit() -> None:
    """For a process of our own, before it imports NumPy."""
    # Importing makes many objects and little garbage, and at the exit there is no need to look for any.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    # OpenBLAS's idle threads would each spin for a tenth of a second.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "18")


def run() -> None:
    shorten_start_and_exit()
    runpy.run_module(sys.argv.pop(1), run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    run()
