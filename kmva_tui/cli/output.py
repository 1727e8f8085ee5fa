"""Printing. Results go to standard output; progress and notices go to standard error."""

import errno
import io
import json
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from rich.console import Console
from rich.text import Text

from kmva_tui.errors import InputError
from kmva_tui.report.grid import Grid, facts_table
from kmva_tui.text import printable

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

_PIPE_WIDTH = 200


@contextmanager
def whole_or_nothing() -> Iterator[None]:
    """If the disk fills up, a file that takes standard output is left as it was."""
    before = None
    with suppress(OSError, ValueError):
        before = os.fstat(sys.stdout.fileno())
    # Under PYTHONUNBUFFERED, Python would drop the rest of a write that only partly fits.
    if (own := sys.__stdout__) and sys.stdout is own and isinstance(own.buffer, io.FileIO):
        stream = io.BufferedWriter(io.FileIO(own.fileno(), "w", closefd=False))
        sys.stdout = io.TextIOWrapper(stream, own.encoding, own.errors, line_buffering=True)
    try:
        try:
            yield
        finally:
            with suppress(BrokenPipeError):
                sys.stdout.flush()
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO):
            raise
        with suppress(OSError):
            if before and stat.S_ISREG(before.st_mode):
                os.ftruncate(sys.stdout.fileno(), before.st_size)
                os.lseek(sys.stdout.fileno(), 0, os.SEEK_END)
            # What is still in the buffer would fail again at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise InputError(f"Can't write {error.filename or 'the output'}: {error.strerror}.") from None


def console(*, stderr: bool = False) -> Console:
    """Not wrapped to 80 columns when a program is reading."""
    stream = sys.stderr if stderr else sys.stdout
    return Console(stderr=stderr, highlight=False, width=None if stream.isatty() else _PIPE_WIDTH)


def say(message: str, style: str = "") -> None:
    with suppress(OSError):  # a notice that can't be given must not cost the result
        console(stderr=True).print(Text(printable(message), style), soft_wrap=True)


def notify(notices: Iterable[str]) -> None:
    for notice in notices:
        say(notice, "yellow")


def print_line(text: str = "", style: str = "") -> None:
    console().print(Text(printable(text), style), soft_wrap=not sys.stdout.isatty())


def print_grid(grid: Grid, title: str = "") -> None:
    """After a blank line; nothing if it has no rows."""
    if grid.rows:
        print_line()
        if title:
            print_line(title, "bold")
        console().print(grid)


def print_facts(rows: Iterable[tuple[str, str]]) -> None:
    console().print(facts_table(rows))


def print_json(value: object) -> None:
    print(json.dumps(value, allow_nan=False))
