import networkx as nx
import numpy as np
import pytest

import kmva_tui as kmva
from tests.network.reading.support import notices
from tests.network.reading.test_geojson import A, B, C, collection, line


def links(column, *cells):
    rows = [f'{row},a,b,{row + 1},"{cell}"' for row, cell in enumerate(cells)]
    return "\n".join([f"link_id,from_node_id,to_node_id,length,{column}", *rows, ""])


def usable(network):
    return np.flatnonzero(np.isfinite(network.lengths)).tolist()


@pytest.mark.parametrize(
    "text",
    [links("allowed_uses", "WALK, BIKE", "auto;bus", "", "ALL"), links("modes", "wb", "ct", "", "cwbt")],
)
def test_links_that_the_mode_may_not_use_keep_their_numbers(folder, text):
    assert (
        usable(folder.read("link.csv", text, mode="auto"))
        == usable(folder.read("link.csv", text, mode="car"))
        == [1, 2, 3]
    )
    assert usable(folder.read("link.csv", text, mode="walk")) == [0, 2, 3]
    everything = folder.read("link.csv", text)
    assert (usable(everything), "--mode" in notices(everything)) == ([0, 1, 2, 3], True)
    assert "no link allows --mode tram" in folder.refusal("link.csv", text, mode="tram")


def test_a_link_that_is_left_out_needs_no_length(folder):
    text = "from,to,km,speed,allowed_uses\na,b,1,0,walk\na,b,30,60,auto\n"
    assert folder.read("a.csv", text, weight="km/speed", mode="auto").lengths.tolist() == [np.inf, 0.5]
    assert "line 2: the length can't be divided by 'speed'" in folder.refusal(
        "a.csv", text, weight="km/speed"
    )


def test_a_mode_is_refused_where_nothing_says_who_may_go_where(folder):
    assert "Leave out --mode" in folder.refusal("a.csv", "from,to\na,b\n", mode="bike")


def test_a_layer_made_from_openstreetmap_follows_its_tags(folder):
    text = collection(line(A, B, highway="primary", oneway="yes"), line(B, C, highway="footway"))
    assert "--mode" in notices(folder.read("a.geojson", text))
    assert usable(folder.read("a.geojson", text, mode="auto")) == [0]
    assert folder.read("a.geojson", text, mode="walk").undirected.tolist() == [True, True]


def test_geofabriks_classes_serve_as_tags(folder):
    text = collection(line(A, B, fclass="primary", oneway="F"), line(B, C, fclass="track_grade2", oneway="F"))
    assert (
        usable(folder.read("a.geojson", text, mode="auto")),
        usable(folder.read("a.geojson", text, mode="bike")),
    ) == ([0], [0, 1])


def test_words_are_not_taken_for_letters(folder):
    assert usable(folder.read("link.csv", links("modes", "bus", "rail", "bt"), mode="bus")) == [0]


def test_a_one_way_street_of_a_directed_graph_is_two_way_on_foot():
    graph = nx.DiGraph(
        [("a", "b", {"oneway": False}), ("b", "a", {"oneway": False}), ("b", "c", {"oneway": True})]
    )
    nx.set_edge_attributes(graph, "residential", "highway")
    assert kmva.read_network(graph, mode="walk").undirected.tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("cells", "mode", "expected"),
    [
        (("ct", "cT"), "T", [1]),
        (("ca", "c", "cae", "e"), "auto", [0, 1, 2]),
        (("car_passenger", "car,car_passenger", "non_motor", "motor_vehicle"), "auto", [1, 3]),
    ],
)
def test_letters_keep_their_case_and_words_their_underscores(folder, cells, mode, expected):
    assert usable(folder.read("link.csv", links("modes", *cells), mode=mode)) == expected


def test_gmns_says_what_its_groups_of_uses_hold(folder):
    folder.write("use_group.csv", 'use_group,uses\nnonmotor,"walk, bike"\n')
    assert usable(folder.read("link.csv", links("allowed_uses", "NONMOTOR", "auto"), mode="bike")) == [0]


@pytest.mark.parametrize("listed", ["['residential', 'steps']", "['steps', 'residential']"])
def test_merged_ways_admit_a_mode_only_if_all_do(folder, listed):
    assert usable(folder.read("a.csv", links("highway", listed, "residential"), mode="auto")) == [1]
