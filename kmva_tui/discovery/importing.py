"""Importing other people's code without it reaching our output or ending our process."""

import io
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from importlib.metadata import EntryPoint

from kmva_tui.processes import command_with_our_path

IMPORT_SECONDS = 30
_SURVIVED = 77


@contextmanager
def silenced() -> Iterator[None]:
    """Compiled code writes to the descriptor itself, so that is redirected too."""
    sys.stdout.flush()
    kept, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
        os.close(nowhere)


def harm_of(entry_point: EntryPoint) -> str | None:
    """Of importing it, in another process. Raising is no harm, since the caller can catch that itself."""
    command, nowhere = command_with_our_path(__name__, entry_point.value), subprocess.DEVNULL
    try:
        done = subprocess.run(command, stdin=nowhere, stdout=nowhere, stderr=nowhere, timeout=IMPORT_SECONDS)
    except subprocess.TimeoutExpired:
        return f"took over {IMPORT_SECONDS} seconds"
    return None if done.returncode == _SURVIVED else "ended the process"


if __name__ == "__main__":
    with suppress(BaseException):
        EntryPoint("", sys.argv[1], "").load()
    os._exit(_SURVIVED)
