"""What every screen may use of the app: the history, the helper processes, and a word to the user."""

import asyncio
import os
from pathlib import Path
from typing import TYPE_CHECKING

from textual.app import App

from kmva_tui.errors import HistoryLockedError
from kmva_tui.history.location import notice_of_lock
from kmva_tui.text import printable
from kmva_tui.ui.helper.client import Helper

if TYPE_CHECKING:
    from kmva_tui.history.store import Store


class Services(App[None]):
    def __init__(self, history: Path) -> None:
        # Textual picks its NO_COLOR filter here, and the other one turns the terminal's own colours black.
        super().__init__(ansi_color=True if "NO_COLOR" in os.environ else None)
        self.history = history
        self.form_helper = Helper(history)
        """Reads networks and starts runs."""
        self.view_helper = Helper(history)
        """Draws and reports, so that neither keeps a run from starting."""
        self._is_leaving, self._notice_of_lock = False, notice_of_lock(history, self.say)
        self._opening: asyncio.Future[Store] | None = None

    def on_unmount(self) -> None:
        self.form_helper.stop()
        self.view_helper.stop()
        self._is_leaving = True

    async def store(self) -> "Store":
        self._opening = self._opening or asyncio.ensure_future(asyncio.to_thread(self._open))
        return await asyncio.shield(self._opening)

    def say(self, message: object, *, error: bool = False) -> None:
        text = printable(str(message))
        self.notify(
            text, severity="error" if error else "information", markup=False, timeout=10 if error else 4
        )

    def _open(self) -> "Store":
        from kmva_tui.history.store import Store

        return Store(self.history, self._on_wait)

    def _on_wait(self, seconds: float) -> None:
        """On a thread, which would keep the app from ending."""
        if self._is_leaving:
            raise HistoryLockedError("The app has closed.")
        self._notice_of_lock(seconds)
