import json
import re

from textual.events import MouseDown

from kmva_tui.problem.question import Question
from kmva_tui.report.tables import one_choice
from kmva_tui.ui.settings import RunSettings
from tests.cli.test_commands import ENDS, HOSTILE, roads  # noqa: F401 - a fixture
from tests.conftest import plugin_doing
from tests.ui.driving import driven, screen_text, shows


async def opened(pilot, *texts):
    await pilot.press("h")
    await shows(pilot, "History", "Status")
    await pilot.press("enter")
    return await shows(pilot, *texts)


async def test_a_run_from_another_terminal_is_watched_and_cancelled(kmva, store):
    kmva(
        "run",
        "spagrid3",
        "-k",
        3,
        "--keep-connected",
        "-a",
        "ecoga",
        "--set",
        "new_individuals=1000000000",
        "--detach",
    )
    series = ("best so far", "population best", "population worst", "population mean", "mean of best")
    async with driven(store) as pilot:
        screen = await opened(pilot, "running", "Per second", "Bound", "the best so far", "Where", *series)
        assert re.search("[▁▂▃▄▅▆▇]", screen)
        await pilot.press("c")
        await shows(pilot, "cancelled", "not proven optimal", "Contribution")
    assert store.run(1).result.increase > 0


async def test_a_plugins_own_series_and_bound_are_shown_and_a_cut_crashes_nothing(kmva, store, install):
    body = """
    search.bound(50)
    search.evaluate([0])
    while True:
        search.report(0.5, "cooling [b]", heat=3, wild=float("inf"))
    """
    install("mine", plugin_doing(body))
    kmva("run", "small2", "-k", 2, "-a", "mine", "--detach")
    async with driven(store) as pilot:
        await opened(pilot, "50% cooling [b]", "heat", "upper bound")


async def test_the_result_explains_itself_and_the_map_moves(kmva, store):
    kmva("run", "sprand4", "-k", 3)
    async with driven(store, size=(160, 50)) as pilot:
        fitted = await opened(
            pilot, "1711 403 → 169 7,357 9,250", "any of 10 links", "×1711", "×583", "computed layout"
        )
        assert len(re.findall("[\u2801-\u28ff]", fitted)) > 200
        await pilot.press("plus")
        zoomed = screen_text(pilot)
        await pilot.press("tab", "left")
        assert len({fitted, zoomed, screen_text(pilot)}) == 3
        await pilot.press("t")
        await shows(pilot, "Route before 1 →", "Route after 1 →")


async def test_a_click_on_a_panel_that_has_just_gone_does_nothing(kmva, store):
    kmva("run", "sprand4", "-k", 3)
    async with driven(store) as pilot:
        await opened(pilot, "Contribution")
        screen = pilot.app.screen
        with pilot.app.batch_update():
            stale = screen._compositor.get_widget_and_offset_at(2, 1)
            await stale[0].remove()
            screen._compositor.get_widget_and_offset_at = lambda x, y: stale
            screen._forward_event(MouseDown(None, 2, 1, 0, 0, 1, False, False, False))
        await shows(pilot, "Contribution", without="Closing these")


async def test_a_cut_offers_the_detour_and_a_link_can_be_protected(store):
    async with driven(store, RunSettings.starting_with("sprand9")) as pilot:
        await pilot.press("enter")
        await shows(pilot, "cuts the route", "Press d", "d Detour")
        await pilot.press("d")
        await shows(pilot, "Run 2", "to 58,972", "kept connected", "Contribution")
        protected = store.run(2).result.sets[0][0]
        await pilot.press("x")
        await shows(pilot, "Run 3 · finished", f"protecting {protected}", f"#{protected}")
    assert all(protected not in closed for closed in store.run(3).result.sets)


async def test_a_cut_of_trips_offers_a_maximum_detour(kmva, store, tmp_path):
    (tmp_path / "roads.csv").write_text("from,to,length\nFarm,Town,1\nTown,Island,5\n")
    (tmp_path / "trips.csv").write_text("origin,destination,trips\nFarm,Town,1\nTown,Island,5000\n")
    kmva("run", "roads.csv", "--demand", "trips.csv", "-k", 1)
    async with driven(store) as pilot:
        await opened(pilot, "Press m")
        await pilot.press("m")
        await shows(pilot, "how much longer? Give it in the unit", "up to 1 now")
        for typed, expected in ("x", "number, not 'x'"), ("60", "5,000 trips are cut off"):
            await pilot.press(*typed, "enter")
            await shows(pilot, expected)
    assert store.run(2).result.increase == 300_000


async def test_what_if_and_the_ranking(kmva, store):
    kmva("run", "sprand3", "-k", 3)
    async with driven(store) as pilot:
        await opened(pilot, "Contribution")
        await pilot.press("w")
        await shows(pilot, "What if", "to 19,650", "on route")
        await pilot.press("space")
        await shows(pilot, "these 2 links takes the route from 2,851 to 3,823")
        await pilot.press("c", "ctrl+u", *"409 1079;1813", "enter")
        await shows(pilot, "these 3 links takes the route from 2,851 to 19,650")
        await pilot.press("c", "ctrl+u", *"1510", "enter")
        await shows(pilot, "this link takes the route from 2,851 to 5,597")
        await pilot.press("c", "ctrl+u", "0", "enter")
        await shows(pilot, "✗ There is no arc 0", "to 5,597")
        await pilot.press("escape", "a")
        await shows(pilot, "1 1510 1 → 408 5,597", "top 3 links together: +2,746", "+16,799, with 2 links")


async def test_names_stay_text_on_screen_in_copies_and_in_exports(kmva, store, roads, tmp_path):  # noqa: F811
    kmva("run", roads, *ENDS, "-k", 1)
    store.annotate(1, HOSTILE, HOSTILE)
    async with driven(store, size=(160, 50)) as pilot:
        assert "\x1b" not in await opened(
            pilot, "=1+1 [bold red]x[/] �]0;title� and High St, from a to c", "×1"
        )
        await pilot.press("y")
        assert "from 2 to 5" in pilot.app.clipboard
        assert "\x1b" not in pilot.app.clipboard
        await pilot.press("s")
        await shows(pilot, "run-1.html")
        await pilot.press("ctrl+u", *"a.geo", "enter")
        await shows(pilot, "✗ Can't", "File a.geo")
        await pilot.press("end", *"json", "enter")
        await shows(pilot, "Wrote")
    assert json.loads((tmp_path / "a.geojson").read_text())["type"] == "FeatureCollection"


async def test_a_failed_run_shows_its_traceback(kmva, store, install):
    install("bad", plugin_doing("raise KeyError('[/oops]')"))
    kmva("run", "small2", "-k", 2, "-a", "bad", code=1)
    async with driven(store, size=(120, 40)) as pilot:
        await opened(pilot, "bad failed. KeyError: '[/oops]'", "Traceback")


async def test_demand_lists_the_pairs_that_lose_most(store, tmp_path):
    (tmp_path / "trips.csv").write_text("origin,destination,trips\n1,10,5\n2,9,1\n")
    async with driven(
        store,
        RunSettings.starting_with("small9", question=Question(k=1, demand="trips.csv", keep_connected=True)),
    ) as pilot:
        await pilot.press("enter")
        await shows(pilot, "the trips' total distance", "×")
        await pilot.press("t")
        await shows(pilot, "Origin Destination Trips Before After")


async def test_long_names_give_way_to_the_figures(kmva, store, tmp_path):
    near, far = "A very long name of a junction in the north", "Another long name of one in the south"
    (tmp_path / "long.csv").write_text(f"from,to,length,name\n{near},{far},1,{far}\n{near},{far},778,\n")
    kmva("run", "long.csv", "--source", near, "--target", far, "-k", 1)
    async with driven(store) as pilot:
        await opened(pilot, "Contribution", "777 777")


async def test_one_key_asks_for_the_defence_and_the_map_marks_it(kmva, store):
    kmva("run", "sprand3", "-k", 3)
    async with driven(store, size=(160, 50)) as pilot:
        await opened(pilot, "Contribution", "f Defend")
        await pilot.press("f")
        await shows(pilot, "How many links can be protected?")
        await pilot.press("enter")
        await shows(pilot, "Run 2 · finished", "lowers the worst increase from 16,799 to")
        result = store.run(2).result
        await shows(
            pilot, *(f"#{each}" for each in result.defended), *(f"×{each}" for each in result.sets[0])
        )
        await pilot.press("t")
        await shows(pilot, "Protected Worst increase Gain", "the worst set's own 3 links")


async def test_a_tie_that_really_differs_is_drawn_on_request(kmva, store):
    kmva("run", "sprand9", "-k", 3)
    first, second = (one_choice(tie, store.run(1).result) for tie in store.run(1).result.ties[:2])
    async with driven(store, size=(160, 50)) as pilot:
        await opened(pilot, *(f"×{each}" for each in first))
        await pilot.press("t")
        await shows(pilot, "tied sets", "Enter draws one")
        await pilot.press("down", "enter")
        await shows(pilot, *(f"×{each}" for each in second))
