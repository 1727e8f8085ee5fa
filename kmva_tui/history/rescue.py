"""Endings that couldn't be written, kept in files until the history can take them in."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from platformdirs import user_state_path
from pydantic import BaseModel, ValidationError

from kmva_tui.errors import InputError
from kmva_tui.history.owner import Owner
from kmva_tui.history.records import Outcome
from kmva_tui.text import storable
from kmva_tui.writing import write_file


class Kept(BaseModel):
    history: str
    """For whoever finds the file, whose name holds only a hash of this."""
    run: int
    owner: Owner
    """In case the history has been replaced since, and the number means another run."""
    outcome: Outcome


def keep(history: Path, run_id: int, outcome: Outcome) -> Path | None:
    """In the first folder that has room."""
    error, traceback = (text and storable(text) for text in (outcome.error, outcome.traceback))
    outcome = replace(outcome, error=error, traceback=traceback)
    kept = Kept(history=storable(str(history)), run=run_id, owner=Owner.local(), outcome=outcome)
    for folder in _folders():
        with suppress(OSError, InputError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if _is_private(folder):
                write_file(
                    path := folder / f"{_prefix(history)}-{run_id}-{os.getpid()}.json", kept.model_dump_json()
                )
                return path
    return None


def waiting(history: Path) -> Iterator[tuple[Path, Kept]]:
    for folder in filter(_is_private, _folders()):
        for path in folder.glob(f"{_prefix(history)}-*.json"):
            try:
                kept = Kept.model_validate_json(path.read_bytes())
            except (OSError, ValidationError):
                continue
            yield path, kept


def discard(path: Path | None) -> None:
    if path:
        with suppress(OSError):
            path.unlink()


def _folders() -> list[Path]:
    """The first lasts, but is mostly on the same disk as the history."""
    shared = [os.environ.get("TMPDIR") or "/tmp", "/var/tmp", "/dev/shm"]
    return [
        user_state_path("kmva") / "unstored",
        *(Path(each, f"kmva-unstored-{os.getuid()}") for each in shared),
    ]


def _is_private(folder: Path) -> bool:
    try:
        status = folder.lstat()
    except OSError:
        return False
    return status.st_uid == os.getuid() and not status.st_mode & 0o077


def _prefix(history: Path) -> str:
    return hashlib.sha256(os.fsencode(history.resolve())).hexdigest()[:16]
