"""Completions for the form. The right arrow accepts one."""

import asyncio
import os
from collections.abc import Sequence
from contextlib import suppress

from textual.suggester import Suggester

from kmva_tui.errors import InputError
from kmva_tui.paths import expanded
from kmva_tui.ui.helper.client import Helper


class _Live(Suggester):
    """What there is to suggest changes with the network, so nothing is cached."""

    def __init__(self) -> None:
        super().__init__(use_cache=False, case_sensitive=True)


class WordSuggester(_Live):
    words: Sequence[str] = ()

    async def get_suggestion(self, value: str) -> str | None:
        return next((word for word in self.words if word.startswith(value) and word.isprintable()), None)


class PathSuggester(WordSuggester):
    async def get_suggestion(self, value: str) -> str | None:
        return await super().get_suggestion(value) or await asyncio.to_thread(_complete_path, value)


class NodeSuggester(_Live):
    def __init__(self, form_helper: Helper) -> None:
        super().__init__()
        self._helper = form_helper

    async def get_suggestion(self, value: str) -> str | None:
        with suppress(InputError):
            return await self._helper.ask(self._helper.server.complete_node, value)
        return None


def _complete_path(text: str) -> str | None:
    folder, start = os.path.split(text)
    with suppress(OSError, ValueError), os.scandir(expanded(folder)) as entries:
        matches = (entry.name + "/" * entry.is_dir() for entry in entries if entry.name.startswith(start))
        if name := min(filter(str.isprintable, matches), default=None):
            return text + name[len(start) :]
    return None
