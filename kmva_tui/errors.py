"""The errors that reach users as one message instead of a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pydantic import ValidationError


class InputError(ValueError):
    """A file, option or question can't be used. The message names the cause and, if it can, the cure."""


class HistoryError(RuntimeError):
    """The history can't be opened or written."""


class HistoryUnavailableError(HistoryError):
    """The history is sound, but its disk is full, read-only or locked: work can go on without it."""


class HistoryLockedError(HistoryUnavailableError):
    """Another process has held the history's lock for too long."""


class AlgorithmError(RuntimeError):
    """An algorithm broke the plugin contract."""


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence to append to a message, with its leading space; empty if no choice is near."""
    by_folded = {_folded(choice): choice for choice in choices}
    folded = _folded(word)
    near = get_close_matches(folded, by_folded, n=3, cutoff=0.7)
    near += [choice for choice in by_folded if len(folded) > 2 and folded in choice and choice not in near]
    return f" Did you mean {' or '.join(repr(by_folded[choice]) for choice in near[:3])}?" if near else ""


def _folded(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold())) or text


def explain(error: "ValidationError", settings: Iterable[str] = ()) -> str:
    """Pydantic's findings in one line. An unknown setting is matched against these."""
    findings, hint = [], ""
    for finding in error.errors():
        where = ".".join(map(str, finding["loc"]))
        cause = finding["msg"].removeprefix("Value error, ").removeprefix("Input ").rstrip(".")
        if finding["type"] == "extra_forbidden":
            findings.append(f"{where} is not a known setting")
            hint = hint or did_you_mean(str(finding["loc"][-1]), settings)
        elif finding["type"] == "missing":
            findings.append(f"{where} is missing")
        else:
            findings.append(f"{where} = {finding['input']!r}: {cause}" if where else cause)
    return f"{'; '.join(findings)}.{hint}"
