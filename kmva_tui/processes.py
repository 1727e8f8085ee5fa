"""Starting our own modules as programs. Nothing forks: a copy of a process would lack its threads."""

import json
import sys

# Importing makes many objects and little garbage, so it collects less often.
_WITH_PATH = (
    "import gc, json, runpy, sys; gc.set_threshold(50_000); sys.path[:] = json.loads(sys.argv.pop()); "
    "runpy.run_module(sys.argv.pop(1), run_name='__main__', alter_sys=True)"
)


def module_command(module: str, *arguments: object) -> list[str]:
    # -P keeps the current folder off the import path, where a stray `random.py` would break the process.
    return [sys.executable, "-P", "-m", module, *map(str, arguments)]


def command_with_our_path(module: str, *arguments: object) -> list[str]:
    """For a process that must import whatever this one can. Its output isn't buffered."""
    path = json.dumps(list(map(str, sys.path)))
    return [sys.executable, "-P", "-u", "-c", _WITH_PATH, module, *map(str, arguments), path]
