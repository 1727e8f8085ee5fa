"""A screen may be left at any moment, with its work half done."""

import asyncio

import pytest

from kmva_tui.ui.screens.choose_ends import ChooseEnds
from kmva_tui.ui.screens.choose_network import ChooseNetwork
from kmva_tui.ui.screens.run import RunScreen
from kmva_tui.ui.settings import RunSettings
from tests.ui.driving import PATIENCE, driven, shows

TOWN = RunSettings.starting_with("town")


async def keep_looking(screen):
    """Stands for a worker whose reply comes at the worst moment."""
    while screen.query_one("Plain"):
        await asyncio.sleep(0)


@pytest.mark.parametrize(
    ("new_screen", "busy"),
    [
        (lambda: RunScreen(1), "AnswerPanel"),
        (lambda: ChooseNetwork([]), "#files"),
        (lambda: ChooseEnds(TOWN, ["source"]), "Map"),
    ],
    ids=["answer", "files", "ends"],
)
async def test_leaving_while_a_screen_fills_returns_to_the_form(kmva, store, new_screen, busy):
    kmva("run", "town", "-k", 2)
    async with driven(store, TOWN) as pilot, asyncio.timeout(PATIENCE):
        for turns in (0, 9):
            await pilot.app.push_screen(screen := new_screen())
            while not screen.query(busy):
                await asyncio.sleep(0)
            screen.run_worker(keep_looking(screen))
            for _ in range(turns):
                await asyncio.sleep(0)
            await pilot.app.pop_screen()
            await shows(pilot, "New run")
        await pilot.press("i")
        await shows(pilot, "How the file was read")
