"""Lines become a network. Coordinates are metres from a point in UTM zone 31."""

import random

import numpy as np
import pytest
import shapely

import kmva_tui as kmva
from tests.network.reading.support import arcs, notices
from tests.network.reading.test_geojson import collection, line, shape

ORIGIN = np.array([500_000, 5_700_000])


def at(*points):
    return (np.array(points) + ORIGIN).tolist()


def road(*points, **properties):
    return line(*at(*points), **properties)


def read(folder, *features, **options):
    text = collection(*features, crs={"properties": {"name": "EPSG:32631"}})
    return folder.read("a.geojson", text, **{"weight": "geodesic"} | options)


def rounded(network):
    return [(tail, head, round(length)) for tail, head, length in arcs(network)]


def test_lines_join_at_a_shared_vertex_and_keep_their_numbers(folder):
    network = read(folder, road((0, 0), (100, 0), (300, 0)), road((100, -50), (100, 0), (100, 70)))
    assert rounded(network) == [("1", "5", 100), ("3", "5", 50), ("5", "2", 200), ("5", "4", 70)]
    assert "2 splits" in str(network.reading)


def test_lines_that_only_cross_are_a_bridge_and_the_parts_are_reported(folder):
    network = read(folder, road((0, 0), (300, 0)), road((100, -50), (100, 70)))
    assert (network.arc_count, "2 separate parts" in notices(network)) == (2, True)


@pytest.mark.parametrize("gap", [0, 0.009, -0.009])
def test_a_line_that_ends_on_another_splits_it_and_shares_out_its_length(folder, gap):
    features = road((0, 0), (400, 0), length=8, toll=3), road((100, gap), (100, 70), length=5, toll=1)
    network = read(folder, *features, weight=None)
    assert rounded(network) == [("1", "3", 2), ("3", "4", 5), ("3", "2", 6)]
    assert (network.columns["length"].tolist(), network.columns["toll"].tolist()) == ([2, 5, 6], [3, 1, 3])
    assert (network.shapes[2] - ORIGIN).tolist() == [[100, 0], [400, 0]]


def test_ends_from_both_sides_of_a_line_make_one_junction(folder):
    sides = road((100, 0.002), (100, 70)), road((100.003, -0.002), (100, -70))
    assert rounded(read(folder, road((0, 0), (400, 0)), *sides)) == [
        ("1", "3", 100), ("3", "4", 70), ("3", "6", 70), ("3", "2", 300)
    ]  # fmt: skip


def test_a_node_that_was_joined_to_another_is_still_known_by_its_number_and_place(folder):
    network = read(folder, road((0, 0), (100, 0)), road((100.004, 0), (200, 0)))
    assert rounded(network) == [("1", "2", 100), ("2", "4", 100)]
    assert {network.find_node(name) for name in ("2", "3", "500100.004,5700000", "500100.0, 5700000.00")} == {
        1
    }


@pytest.mark.parametrize("start", [(100.6, 0), (50, 0.6)])
def test_a_near_miss_says_what_would_join_it(folder, start):
    features = road((0, 0), (100, 0)), road(start, (150, 90))
    assert "--snap 0.7" in notices(read(folder, *features))
    joined = read(folder, *features, snap=0.7)
    assert (notices(joined), "1 closed gap" in str(joined.reading)) == ("", True)
    assert kmva.evaluate(kmva.state_problem(joined, source=1, target=4), []).baseline > 150


def test_snap_keeps_short_links_and_leaves_a_junction_under_a_bridge_alone(folder):
    street = [road((0, 0), (100, 0)), road((100, 0), (101, 0)), road((101, 0), (200, 0))]
    network = read(folder, *street, road((100.5, -50), (100.5, 50)), snap=2)
    assert rounded(network) == [("1", "2", 100), ("2", "3", 1), ("3", "4", 99), ("5", "6", 100)]


def test_parts_join_in_any_order_and_direction_and_run_as_the_first_does(folder):
    parts = [at((100, 0), (200, 0)), at((300, 0), (200, 0)), at((0, 0), (100, 0))]
    network = read(folder, shape("MultiLineString", parts))
    assert rounded(network) == [("1", "2", 300)]
    assert (network.shapes[0] - ORIGIN)[:, 0].tolist() == [0, 100, 200, 300]


def test_parts_that_dont_meet_are_arcs_of_their_own_after_all_rows(folder):
    apart = shape("MultiLineString", [at((0, 0), (100, 0)), at((200, 0), (500, 0))]) | {
        "properties": {"cost": 8}
    }
    network = read(folder, apart, road((100, 0), (200, 0), cost=5), weight="cost")
    assert rounded(network) == [("1", "2", 2), ("2", "3", 5), ("3", "4", 6)]


def test_a_ring_and_a_repeated_vertex_are_no_trouble(folder):
    ring = road((0, 0), (100, 0), (100, 0), (100, 100), (0, 100), (0, 0))
    assert rounded(read(folder, ring, road((100, 0), (150, 0)))) == [
        ("1", "2", 100),
        ("2", "3", 50),
        ("2", "1", 300),
    ]


def test_a_fence_in_a_layer_of_all_lines_is_no_road_and_cuts_none(folder):
    street = road((0, 0), (50, 90), (100, 0), highway="residential")
    network = read(folder, street, road((0, 0), (50, 90), barrier="fence"))
    assert (np.isinf(network.lengths).tolist(), "no roads" in notices(network)) == ([False, True], True)


def test_a_table_with_only_a_column_of_lines_is_a_layer(folder):
    network = folder.read(
        "a.csv", 'WKT,name\n"LINESTRING (0 0, 300 400)",A\n"LINESTRING (300 400, 300 0)",B\n'
    )
    assert (rounded(network), network.arc_names) == ([("1", "2", 500), ("2", "3", 400)], ["A", "B"])


@pytest.mark.parametrize("seed", range(10))
def test_a_grid_gives_the_same_distances_however_it_is_drawn(folder, seed):
    """Avenues have a vertex at every crossing or at none; streets stop at each avenue, a hair off."""
    rng, side = random.Random(seed), 5
    features = [
        road(*[(100 * x, 100 * y) for y in range(side)][:: rng.choice([1, -1, side - 1])])
        for x in range(side)
    ]
    for x, y in np.ndindex(side - 1, side):
        ends = [
            (100 * (x + step) + rng.uniform(-0.002, 0.002), 100 * y + rng.uniform(-0.002, 0.002))
            for step in (0, 1)
        ]
        features.append(road(*ends[:: rng.choice([1, -1])]))
    rng.shuffle(features)
    network = read(folder, *features)
    assert (network.node_count, network.arc_count) == (side**2, 2 * side * (side - 1))
    assert network.lengths == pytest.approx(100, abs=0.1)


def test_a_line_that_ends_on_itself_joins_there(folder):
    network = read(folder, road((0, 0), (200, 0), (200, 100), (100, 100), (100, 0.004)))
    assert rounded(network) == [("1", "2", 100), ("2", "2", 400)]
    assert "--snap 0.5" in notices(read(folder, road((0, 0), (200, 0), (200, 100), (100, 100), (100, 0.45))))


def test_a_ring_closes_across_a_tiny_gap(folder):
    network = read(folder, road((50, 50), (0, 0), (50, -50), (100, 0), (50.003, 50)), road((-100, 0), (0, 0)))
    assert (network.node_count, network.find_node("2")) == (3, network.find_node("1"))


def test_vertices_a_hair_apart_are_shared(folder):
    network = read(folder, road((0, 0), (100, 0), (300, 0)), road((100, -50), (100.001, 0.001), (100, 70)))
    assert rounded(network) == [("1", "5", 100), ("3", "5", 50), ("5", "2", 200), ("5", "4", 70)]


@pytest.mark.parametrize(("gap", "snap"), [(0.003, None), (0.5, 1)])
def test_parts_with_a_gap_between_them_run_as_the_first_does(folder, gap, snap):
    parts = [at((0, 0), (50, 0)), at((100, 0), (50 + gap, 0))]
    network = read(folder, shape("MultiLineString", parts) | {"properties": {"oneway": "yes"}}, snap=snap)
    assert rounded(network) == [("1", "2", 100)]


def test_parts_that_dont_meet_are_measured_end_to_end(folder):
    parts = [at((60, 0), (80, 0)), at((0, 0), (50, 0)), at((100, 0), (90, 0))]
    feature = shape("MultiLineString", parts) | {"properties": {"source": "a", "target": "b"}}
    assert rounded(read(folder, feature)) == [("a", "b", 100)]


def test_mileposts_are_no_node_ids(folder):
    posts = [(0, 0.1), (0.1, 0.2), (5, 5.1), (5.1, 5.4)]
    lines = [(0, 0), (100, 0)], [(100, 0), (200, 0)], [(0, 0), (0, 100)], [(0, 100), (200, 100), (200, 0)]
    network = read(
        folder, *(road(*line, from_mp=a, to_mp=b) for line, (a, b) in zip(lines, posts, strict=True))
    )
    assert (network.node_count, "don't agree" in notices(network)) == (4, True)


@pytest.mark.parametrize("binary", [False, True])
def test_postgis_says_the_coordinate_system_with_each_line(folder, binary):
    drawn = shapely.set_srid(shapely.LineString([(890555, 6446275), (891555, 6446275)]), 3857)
    cell = shapely.to_wkb(drawn, hex=True, include_srid=True) if binary else f"SRID=3857;{drawn.wkt}"
    for text in f'id,geom\n1,"{cell}"\n', f'source,target,geom\n1,2,"{cell}"\n':
        assert folder.read("a.csv", text, weight="geodesic").lengths == pytest.approx([644], abs=1)
