"""New files, written whole or not at all."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

from kmva_tui.errors import InputError
from kmva_tui.paths import expanded


def format_of(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def check_new_file(path: Path) -> None:
    if os.path.lexists(expanded(path)):
        raise _exists(path)
    if not os.path.isdir(expanded(path).parent):  # noqa: PTH112 - it never raises
        raise InputError(f"Can't write {path}: there is no folder {path.parent}.")


def write_file(path: Path, content: str | bytes) -> None:
    check_new_file(path)
    if isinstance(content, str):
        # Excel reads UTF-8 as such only after a byte-order mark.
        is_marked = format_of(path) == "csv" and not content.isascii()
        content = content.encode("utf-8-sig" if is_marked else "utf-8", "backslashreplace")
    target = expanded(path)
    partial = target.with_name(f".kmva-{secrets.token_hex(6)}.part")
    try:
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())  # a network disk may say only now that it is full
        _give_name(partial, target)
    except FileExistsError:
        raise _exists(path) from None
    except OSError as error:
        raise InputError(f"Can't write {path}: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            partial.unlink()


def _give_name(partial: Path, target: Path) -> None:
    """Unlike renaming, linking never replaces a file that has appeared meanwhile. Not every disk can."""
    try:
        os.link(partial, target)
    except FileExistsError:
        raise
    except OSError:
        partial.rename(target)


def _exists(path: Path) -> InputError:
    return InputError(f"{path} already exists, and is untouched. Choose another name.")
