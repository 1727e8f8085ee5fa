import numpy as np

import kmva_tui
from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.report.maps.base import base_map
from kmva_tui.report.maps.features import answer_features
from kmva_tui.ui.helper import scenes
from kmva_tui.ui.settings import RunSettings
from kmva_tui.ui.widgets.map.dots import rasterise
from kmva_tui.ui.widgets.map.picture import STYLES, paint
from kmva_tui.ui.widgets.map.viewport import Viewport
from kmva_tui.ui.widgets.map.widget import Map
from tests.network.test_landmarks import PLACES
from tests.oracle import network_of
from tests.ui.driving import driven, shows, type_into
from tests.ui.test_run import opened


def cell_of(pilot, text):
    """On the map, of the junction that has this name."""
    network, chart = kmva_tui.read_network("town"), pilot.app.screen.query_one(Map)
    arc = network.arc_names.index(text)
    points = base_map(network).geometry.lines([arc]).points
    return tuple(int(each) for each in chart.view.to_screen(points[len(points) // 2]) // [2, 4])


def test_lines_become_dots_and_are_clipped():
    across = np.array([[-1e9, 0.5, 1e9, 0.5], [100, 100, 200, 200]])
    assert rasterise(across, 2, 1).tolist() == [[1 + 8, 1 + 8]]
    assert rasterise(across, 2, 1, dashed=True).tolist() == [[1 + 8, 0]]
    assert rasterise(np.empty((0, 4)), 2, 1).tolist() == [[0, 0]]


def city(side=120):
    """A grid, crossed from the middle of one side to the other."""
    nodes = np.arange(side * side).reshape(side, side)
    pairs = [
        *zip(nodes[:, :-1].flat, nodes[:, 1:].flat, strict=True),
        *zip(nodes[:-1].flat, nodes[1:].flat, strict=True),
    ]
    places = np.column_stack(np.divmod(nodes.ravel(), side)[::-1]).astype(float)
    ends = {"source": nodes[side // 2, 0], "target": nodes[side // 2, -1]}
    arcs = [(tail, head, 1) for tail, head in pairs]
    return network_of(arcs, undirected=range(len(arcs)), coordinates=places, **ends)


def test_a_dense_city_does_not_drown_the_route_even_without_colour():
    network = city()
    scene = scenes.scene(network, answer_features(Evaluator(kmva_tui.state_problem(network)), frozenset()))
    picture = paint(
        scene, Viewport(columns=80, rows=22).fitting(scene.views[-1], may_stretch=False), has_colour=False
    )
    characters = "".join(map(chr, picture.codes.ravel()))
    dots = sum((ord(each) - 0x2800).bit_count() for each in characters if "\u2800" <= each <= "\u28ff")
    assert 0 < dots < 0.25 * 80 * 80, "the whole grid would fill a square of 80 dots"
    route = picture.codes[picture.styles == STYLES.index("after")]
    assert len(route) > 30
    assert set(map(chr, route)) <= set("▘▝▀▖▌▞▛▗▚▐▜▄▙▟█")


def test_the_map_opens_on_what_changed():
    arcs = [(node, node + 1, 1) for node in range(100)] + [(60, 101, 1), (101, 61, 1)]
    places = np.array([*((node, 0) for node in range(101)), (60.5, 1)], float)
    network = network_of(arcs, coordinates=places, target=100)
    scene = scenes.scene(
        network, answer_features(Evaluator(kmva_tui.state_problem(network)), frozenset({60}))
    )
    (mark,), (low, high) = [each for each in scene.marks if each.kind == "closure"], scene.views[0]
    assert low[0] < mark.x < high[0] < low[0] + 10
    assert np.ptp(scene.views[1], axis=0)[0] == 100


async def test_the_first_run_is_on_the_town_and_ends_are_chosen_by_name_and_on_the_map(store):
    async with driven(store, RunSettings.starting_with(), size=(120, 40)) as pilot:
        await shows(pilot, "Network town", "Source Ambulance Station", "Target General Hospital")
        await pilot.press("f")
        await shows(pilot, "Choose the source", "zoom")
        await pilot.press(*"high park", "enter")
        await shows(pilot, "From High Street & Park Street, choose the target")
        await pilot.click(Map, cell_of(pilot, "Isle Walk"))
        await pilot.press("right")
        await shows(pilot, "Abbot's Isle")
        await pilot.press("enter")
        await shows(pilot, "Source Park Street & High Street", "Target Abbot's Isle")
        await pilot.press("enter")
        await shows(pilot, "cuts the route", "Park Street & High Street → Abbot's Isle")


async def test_ends_are_found_among_an_extracts_landmarks(store, tmp_path):
    (tmp_path / "places.osm").write_text(PLACES)
    async with driven(store, RunSettings.starting_with("places.osm")) as pilot:
        await pilot.press("f")
        await shows(pilot, "Choose the source", "zoom")
        await pilot.press(*"hospital", "enter")
        await shows(pilot, "From St Mary (hospital), choose the target")
        await pilot.press(*"school", "enter")
        await shows(pilot, "Source St Mary", "Target @0.000000,0.014000")


async def test_a_link_is_picked_on_the_map_to_close_it_or_protect_it(kmva, store):
    kmva("run", "town", "-k", 3)
    async with driven(store, size=(160, 50)) as pilot:
        await opened(pilot, "×145")
        await pilot.click(Map, cell_of(pilot, "Ring Bridge"))
        await shows(pilot, "Ring Bridge, at Ring Road · enter tries it")
        await pilot.click(Map, cell_of(pilot, "Ring Bridge"))
        await shows(pilot, "What if", "Closing these 4 links cuts the route", "×145")
        await pilot.press("tab", "g")
        await shows(pilot, "Mill Bridge, from South Quay to North Quay · enter closes or reopens")
        await pilot.press("enter")
        await shows(pilot, "Closing these 3 links takes the route from 5.1 min to 6 min")
        await pilot.press("x")
        await shows(pilot, "Run 2 · finished", "protecting 145")


async def test_a_whole_stretch_is_protected_from_its_row(kmva, store):
    kmva("run", "town", "-k", 3)
    async with driven(store, size=(160, 50)) as pilot:
        await opened(pilot, "any of 2 links", "×146")
        await pilot.press("down", "x")
        await shows(pilot, "Run 2 · finished", "protecting 146, 147", "z enlarges")
        await pilot.press("z")
        await shows(pilot, "arrows point", without="Contribution")


async def test_the_form_shows_what_applies_to_the_file_and_the_question(store):
    def shown():
        return {
            each.id for each in pilot.app.screen.query("Line, Tick") if each.display and each.parent.display
        }

    async with driven(store, RunSettings.starting_with()) as pilot:
        assert shown() >= {"source", "target", "weight", "group", "cost", "max_detour"}
        assert not shown() & {"sheet", "layer", "snap", "decimal", "two_way", "budget"}
        await pilot.click("#keep_connected")
        for name, text in {"demand": "town-trips", "cost": "metres", "budget": "500"}.items():
            await type_into(pilot, f"#{name}", text)
        assert not shown() & {"source", "target", "k", "max_detour"}
