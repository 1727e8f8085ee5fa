"""Options that take a list, or a file of one. Files are read at once, so that no run depends on them."""

import re
from collections.abc import Callable, Iterable

from kmva_tui.errors import InputError
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.network.reading.inputs import InputFile
from kmva_tui.paths import expanded
from kmva_tui.problem.places import split_places
from kmva_tui.problem.question import CONNECTORS
from kmva_tui.text import split_list


def expand_protect(values: Iterable[str]) -> tuple[str, ...]:
    return _expand(values, split_list)


def expand_nearest(values: Iterable[str]) -> tuple[str, ...]:
    items = _expand(values := list(values), split_places)
    if any(values) and not items:
        raise InputError(f"--nearest names no place in {', '.join(values)}.")
    return items


def _expand(values: Iterable[str], split: Callable[[str], list[str]]) -> tuple[str, ...]:
    texts = (_read(value) if _is_file(value) else value for value in values)
    return tuple(dict.fromkeys(item for text in texts for item in split(text)))


def _is_file(value: str) -> bool:
    try:
        return value != CONNECTORS and not value.isdecimal() and expanded(value).is_file()
    except (OSError, ValueError):  # a long list is too long for a file name
        return False


def _read(path: str) -> str:
    return re.sub(r"(?m)^\s*#.*$", "", InputFile(expanded(path), ReadOptions()).text)
