"""Ends given as @LAT,LON."""

import json

import numpy as np
import pytest

import kmva_tui as kmva
from tests.conftest import ended
from tests.network.reading.test_geojson import collection
from tests.network.reading.test_joining import road
from tests.oracle import network_of

# A ring n0, n1, n2; a one-way street from it to n3; and a scrap of road, n4 to n5. All are on the equator.
ARCS = [(0, 1, 1), (1, 2, 1), (2, 0, 1), (2, 3, 1), (4, 5, 1), (5, 4, 1)]
PLACES = np.column_stack([[10, 10.001, 10.002, 10.003, 10.005, 10.006], np.zeros(6)])
NETWORK = network_of(ARCS, coordinates=PLACES, geographic=True)


@pytest.mark.parametrize(
    ("source", "target", "ends"),
    [
        ("@0,10", "@0.0001,10.003", ("n0", "n3")),
        ("@0,10.003", "@0,10", ("n2", "n0")),
        ("@0,10", "@0, 10.006", ("n0", "n3")),
        ("@0,10.005", "@0,10.006", ("n4", "n5")),
        ("n1", "@0,10.005", ("n1", "n3")),
        ("@0,10.005", "n1", ("n2", "n1")),
    ],
)
def test_a_place_takes_the_nearest_node_that_has_a_route(source, target, ends):
    assert kmva.state_problem(NETWORK, source=source, target=target).end_names == ends


@pytest.mark.parametrize(
    ("place", "cause"),
    [
        ("@1,10", "111 km from"),
        ("@10,0", "latitude comes first"),
        ("@95,10", "isn't a place"),
        ("@here", "isn't a place"),
    ],
)
def test_a_bad_place_is_refused(place, cause):
    with pytest.raises(kmva.InputError, match=cause):
        kmva.state_problem(NETWORK, source=place, target="n1")


def test_a_network_that_is_nowhere_takes_no_place():
    with pytest.raises(kmva.InputError, match="where on earth"):
        kmva.state_problem("spagrid3", source="@0,10")


def test_a_projected_network_takes_places_and_a_detached_run_says_which_node(kmva, store, tmp_path):
    features = (
        road((0, 0), (100, 0), name="Short"),
        road((0, 0), (50, 80), (100.004, 0), name="Long", surface="mud"),
    )
    (tmp_path / "a.geojson").write_text(collection(*features, crs={"properties": {"name": "EPSG:32631"}}))
    kmva(
        "run",
        "a.geojson",
        "--source",
        "@51.4513,3",
        "--target",
        3,
        "-k",
        1,
        "--weight",
        "geodesic",
        "--detach",
    )
    assert ended(store).result.notices == ["The source is node 500000,5700000 (1), 13 m from @51.4513,3."]
    (tmp_path / "a.geojson").unlink()
    again = json.loads(kmva("rerun", 1, "--json").out)
    assert (round(again["increase"]), again["closures"][0]["name"]) == (89, "Short")
