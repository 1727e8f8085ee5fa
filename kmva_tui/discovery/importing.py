"""Importing other people's code without it reaching our output or ending our process."""

import io
import multiprocessing
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from multiprocessing.connection import Connection
from typing import Any

IMPORT_SECONDS = 30


def process_context() -> Any:
    """A fork shares the loaded networks and libraries, but only Linux can fork safely."""
    return multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")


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


def harm_of(action: Callable[[], object]) -> str | None:
    """Try something in another process. Raising is no harm, since the caller can catch that itself."""
    context = process_context()
    near, far = context.Pipe(duplex=False)
    process = context.Process(target=_attempt, args=(action, far))
    process.start()
    far.close()
    try:
        return near.recv() if near.poll(IMPORT_SECONDS) else f"took over {IMPORT_SECONDS} seconds"
    except EOFError:
        return "ended the process"
    finally:
        process.kill()
        process.join()


def _attempt(action: Callable[[], object], link: Connection) -> None:
    with silenced(), suppress(BaseException):
        action()
    link.send(None)
