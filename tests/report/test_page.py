"""The exported page, as text and in a real browser."""

import html
import json
import os
import re
import shlex
import shutil

import pytest
from playwright.sync_api import sync_playwright

from kmva_tui.network import town
from kmva_tui.report.page import pages

HOSTILE = """</script><img src="pixel.png" onerror="window.hacked = 1">'{{ 7 * 7 }}"""
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        (pytest.fail if os.environ.get("KMVA_TEST_NEEDS_BROWSER") else pytest.skip)(
            "Chromium isn't installed"
        )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def hostile_page(kmva, tmp_path):
    (tmp_path / "town.json").write_text(town.network_json().replace("Mill Bridge", json.dumps(HOSTILE)[1:-1]))
    kmva(
        "run",
        "town.json",
        "--weight",
        "minutes",
        "--source",
        "Ambulance Station",
        "--target",
        "General Hospital",
        "-k",
        3,
    )
    kmva("export", 1, "-o", "page.html")
    return tmp_path / "page.html"


def view_of(page):
    return [float(each) for each in page.get_attribute(".frame > svg", "viewBox").split()]


def test_in_a_browser_the_map_moves_names_stay_text_and_nothing_is_fetched(hostile_page, browser):
    page, requests, complaints = browser.new_page(viewport={"width": 1000, "height": 900}), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.goto(hostile_page.as_uri())

    assert page.inner_text("h1").startswith("Closing these 3 links takes the route from 5.1 min to 10 min")
    frame = page.locator(".frame > svg").bounding_box()
    for kind in ("route-before", "route-after", "closure"):
        box = page.locator(f".frame path.{kind}").first.bounding_box()
        assert frame["x"] < box["x"] < box["x"] + box["width"] < frame["x"] + frame["width"]
        assert frame["y"] < box["y"] < box["y"] + box["height"] < frame["y"] + frame["height"]
    assert page.locator(".frame path.street").count() > 20

    pin = page.locator(".pin.closure circle").first
    pin.hover()
    assert page.inner_text(".tip") == f"Closed: {HOSTILE}, from South Quay to North Quay"
    assert HOSTILE in page.inner_text("table")

    opening, place = view_of(page), pin.bounding_box()
    page.mouse.wheel(0, -100)
    page.locator(f'.frame > svg:not([viewBox$=" {opening[3]:.0f}"])').wait_for()
    assert view_of(page)[2] == pytest.approx(opening[2] / 1.25)
    assert pin.bounding_box() == pytest.approx(place, abs=1.5), (
        "it zooms about the pointer, and pins keep their size"
    )
    page.mouse.down()
    page.mouse.move(place["x"] + place["width"] / 2 + 80, place["y"] + place["height"] / 2)
    page.mouse.up()
    assert pin.bounding_box()["x"] == pytest.approx(place["x"] + 80, abs=2)
    page.click("text=Answer")
    assert view_of(page) == opening

    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360, "a phone needn't scroll sideways"
    page.emulate_media(media="print")
    assert not page.is_visible(".buttons")
    assert page.evaluate("[window.hacked, document.images.length]") == [None, 0]
    assert (requests, complaints) == ([hostile_page.as_uri()], [])


def text_of(kmva, *runs):
    return html.unescape(kmva("export", *runs, "--format", "html").out)


def test_a_trip_table_shows_where_trips_move_and_who_is_cut_off(kmva):
    kmva("run", "town", "--demand", "town-trips", "-k", 2, "--max-detour", 30, "--protect", "bridge!=yes")
    page = text_of(kmva, 1)
    for expected in (
        'class="more-trips',
        'class="fewer-trips',
        "Cut off: 475 trips from Abbot's Isle",
        "lose most",
    ):
        assert expected in page
    assert "OpenStreetMap" not in page


def test_a_defence_and_other_runs_lie_side_by_side(kmva):
    kmva("run", "town", "-k", 3)
    kmva("run", "town", "-k", 3, "--defend", 1)
    kmva("run", "sprand3", "-k", 3)
    page = text_of(kmva, 1, 2, 3)
    assert page.count('<figure class="map"') == page.count('<figure class="plot"') == 3
    for expected in (
        "3 runs side by side",
        "Protected: Mill Bridge",
        "best for each number",
        "layout is computed",
    ):
        assert expected in page


@pytest.mark.parametrize(
    "command",
    [
        "town --source 'High Street & Park Street' -k 2 --protect 1,bridge=yes --weight metres",
        "town --demand town-people --nearest 'Hilltop,Hill Hospital' -k 2 --max-detour 7.5 --defend 1",
        "small9 --undirected --cost length --budget 12 --delay 0.5 --two-way -a memetic --set population=3",
        "small9 -k 1 --close nodes --time-limit 30 --engine igraph",
    ],
)
def test_the_command_on_the_page_repeats_the_run(kmva, store, command):
    kmva("run", *shlex.split(command))
    kmva(*shlex.split(re.search("<code>kmva (.*)</code>", text_of(kmva, 1))[1]))
    first, second = store.run(1), store.run(2)
    assert (first.request, first.result.sets) == (second.request, second.result.sets)


def test_data_from_openstreetmap_is_credited_in_any_format(kmva, tmp_path):
    (tmp_path / "roads.csv").write_text("from,to,osmid,length\na,b,7,1500\na,b,8,2500\n")
    kmva("run", "roads.csv", "--source", "a", "--target", "b", "-k", 1)
    assert "OpenStreetMap</a> contributors" in text_of(kmva, 1)
    assert "from 1.5 km to 2.5 km" in text_of(kmva, 1)


def test_a_large_network_loses_minor_streets_but_not_the_answer(kmva, monkeypatch):
    kmva("run", "town", "-k", 3)
    whole = text_of(kmva, 1)
    monkeypatch.setattr(pages, "MOST_POINTS", 100)
    thinned = text_of(kmva, 1)
    assert thinned.count('class="street') < whole.count('class="street') / 2
    assert re.findall('class="route-after.*', thinned) == re.findall('class="route-after.*', whole)
    assert "Minor streets are left out" in thinned


def test_a_ranking_is_coloured_by_harm(kmva, tmp_path):
    kmva("rank", "town", "--demand", "town-trips", "-o", "ranking.html")
    page = html.unescape((tmp_path / "ranking.html").read_text())
    assert len(set(re.findall(r'class="harm size(\d)" d="m', page))) > 3
    assert "Isle Walk, from Old Bridge to Abbot's Isle: cuts 950 trips off" in page
    assert "kmva rank town --demand town-trips" in page


def test_what_the_question_protects_is_drawn_and_named(kmva):
    kmva("run", "town", "-k", 2, "--protect", "mill bridge")
    page = text_of(kmva, "last")
    assert 'data-text="Already protected: Mill Bridge, from South Quay to North Quay"' in page
    assert all(
        text in page for text in ("<h2>Already protected", ">S Ambulance Station (", "Alone: the increase")
    )
