"""A progress bar on standard error, if that is a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from rich.progress import (
    BarColumn,
    Progress,
    SpinnerColumn,
    TaskProgressColumn,
    TextColumn,
    TimeElapsedColumn,
)
from rich.table import Column

from kmva_tui.cli.output import console
from kmva_tui.text import one_line


class Bar:
    """It leaves the cursor showing, since the process may be paused or killed without warning."""

    def __init__(self) -> None:
        text = TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True, ratio=1))
        self.is_shown = sys.stderr.isatty()
        self._progress = Progress(
            SpinnerColumn(),
            BarColumn(12),
            TaskProgressColumn(),
            TimeElapsedColumn(),
            text,
            console=console(stderr=True),
            auto_refresh=False,
            transient=True,
            expand=True,
            redirect_stdout=False,
            redirect_stderr=False,
            disable=not self.is_shown,
        )
        self._task = self._progress.add_task("", total=None)

    def show(self, text: str, share: float | None = None) -> None:
        total = None if share is None else 1
        with suppress(OSError):  # the terminal has hung up, and the result still has to be stored
            self._progress.update(self._task, description=one_line(text), completed=share, total=total)
            if self.is_shown and not self._progress.live.is_started:
                self._progress.start()
                self._progress.console.show_cursor()
            self._progress.refresh()

    def close(self) -> None:
        with suppress(OSError):
            self._progress.live.stop()


@contextmanager
def progress_bar() -> Iterator[Bar]:
    bar = Bar()
    try:
        yield bar
    finally:
        bar.close()
