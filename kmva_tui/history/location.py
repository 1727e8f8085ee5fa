"""Where the history is, and what to say while it is locked."""

import math
import os
import time
from collections.abc import Callable
from pathlib import Path

from platformdirs import user_data_path

from kmva_tui.paths import expanded

VARIABLE = "KMVA_DB"
NOTICE_SECONDS, QUIET_SECONDS = 2, 120


def history_path(given: Path | None = None) -> Path:
    named = given or os.environ.get(VARIABLE)
    return expanded(named).absolute() if named else user_data_path("kmva") / "history.sqlite"


def notice_of_lock(path: Path, say: Callable[[str], None]) -> Callable[[float], None]:
    """For a store's `on_wait`: says so once a wait has lasted a few seconds, and not again for a while."""
    said_at = -math.inf

    def on_wait(seconds: float) -> None:
        nonlocal said_at
        if seconds >= NOTICE_SECONDS and time.monotonic() > said_at + QUIET_SECONDS:
            said_at = time.monotonic()
            say(f"Waiting for the history {path}: another process has it locked. Ctrl-C gives up.")

    return on_wait
