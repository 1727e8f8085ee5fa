"""Makes the README's picture by running the real app."""

import asyncio
import re
from pathlib import Path
from tempfile import TemporaryDirectory

from kmva_tui.ui.app import KmvaApp
from kmva_tui.ui.settings import RunSettings
from kmva_tui.ui.widgets.map.widget import Map


async def photograph(history: Path) -> str:
    app = KmvaApp(history, RunSettings.starting_with())
    async with app.run_test(size=(110, 32)) as pilot:
        app.theme = "kmva"
        await pilot.press("enter")
        while not any(each.scene for each in app.screen.query(Map)):
            await pilot.pause(0.2)
        await pilot.pause(0.5)
        # Without the web font, which a viewer would have to fetch.
        return re.sub(r"@font-face \{.*?\}", "", app.export_screenshot(), flags=re.DOTALL)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        picture = asyncio.run(photograph(Path(folder, "history.sqlite")))
    Path(__file__).with_name("screenshot.svg").write_text(picture, encoding="utf-8")
