"""Makes the README's picture by running the real app on a made-up town."""

import asyncio
import math
import os
import random
import re
from pathlib import Path
from tempfile import TemporaryDirectory

from kmva_tui.network.read_options import ReadOptions
from kmva_tui.problem.question import Question
from kmva_tui.ui.app import KmvaApp
from kmva_tui.ui.settings import RunSettings
from kmva_tui.ui.widgets.map import Map

PICTURE = Path(__file__).with_name("screenshot.svg").absolute()
COLUMNS, ROWS, RIVER = 22, 8, 11
BRIDGES = {0: "South Bridge", 3: "Old Bridge", 5: "Market Bridge", 7: "North Bridge"}
STREETS = ["Quay", "Mill", "Canal", "Bridge", "Church", "Market", "Station", "Hill"]


def write_town() -> None:
    rng = random.Random(3)
    places = {
        f"{x}-{y}": (100 * x + 150 * (x >= RIVER) + rng.uniform(-28, 28), 100 * y + rng.uniform(-28, 28))
        for x in range(COLUMNS)
        for y in range(ROWS)
    }
    links = ["from,to,length,name"]
    for x in range(COLUMNS):
        for y in range(ROWS):
            across = BRIDGES.get(y) if x + 1 == RIVER else f"{STREETS[y]} Street"
            for other, name in (f"{x + 1}-{y}", across), (f"{x}-{y + 1}", f"Avenue {x + 1}"):
                if other in places and name and ("Bridge" in name or rng.random() < 0.88):
                    links.append(f"{x}-{y},{other},{math.dist(places[f'{x}-{y}'], places[other]):.0f},{name}")
    Path("town_edges.csv").write_text("\n".join(links))
    Path("town_nodes.csv").write_text(
        "\n".join(["id,x,y", *(f"{n},{x},{y}" for n, (x, y) in places.items())])
    )


async def photograph() -> str:
    question = Question(source="4-5", target="18-4", k=3, keep_connected=True, protect_near=3)
    settings = RunSettings.starting_with("town_edges.csv", ReadOptions(directed=False), question)
    app = KmvaApp(Path("history.sqlite").absolute(), settings)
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
        os.chdir(folder)
        write_town()
        PICTURE.write_text(asyncio.run(photograph()), encoding="utf-8")
