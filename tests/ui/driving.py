"""Driving the real app, and reading its screen as a user would."""

import asyncio
import os
import time
from contextlib import asynccontextmanager

from textual.events import Paste

from kmva_tui.ui.app import KmvaApp
from kmva_tui.ui.settings import RunSettings

PATIENCE = float(os.environ.get("KMVA_TEST_PATIENCE", 60))


@asynccontextmanager
async def driven(store, settings=None, size=(80, 24)):
    async with KmvaApp(store.path, settings or RunSettings.starting_with("sprand3")).run_test(
        size=size, notifications=True
    ) as pilot:
        await shows(pilot, "Proves the optimum", without="Reading…")
        yield pilot


def screen_text(pilot):
    return "\n".join(strip.text for strip in pilot.app.screen._compositor.render_strips())


async def shows(pilot, *texts, without="\0"):
    """Waits until the screen has all the texts, wherever their lines break. Returns the screen."""
    deadline = time.monotonic() + PATIENCE
    while True:
        screen = screen_text(pilot)
        flat = " ".join(screen.split())
        if all(text in flat for text in texts) and without not in flat:
            return screen
        assert time.monotonic() < deadline, f"expected {texts} without {without!r} on:\n{screen}"
        await asyncio.sleep(0.05)


async def type_into(pilot, selector, text):
    pilot.app.screen.query_one(selector).focus()
    await pilot.pause()
    await pilot.press("end", "ctrl+u")
    pilot.app.post_message(Paste(text))  # as one event: the pilot waits for the app to idle after each key
    await pilot.pause()


async def choose(pilot, name, value):
    """By the keyboard, leaving the focus on Start."""
    pilot.app.screen.query_one(f"#{name}").focus()
    await pilot.press("enter", *value, "enter")
    await pilot.pause()
    await pilot.press("escape")
