import json

import pytest

from tests.network.reading.support import arcs, notices

A, B, C, D = [10, 0], [11, 0], [11, 1], [12, 0]


def line(*points, **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": "LineString", "coordinates": points},
    }


def shape(kind, coordinates):
    return {"type": "Feature", "properties": None, "geometry": {"type": kind, "coordinates": coordinates}}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def test_ends_from_properties_are_directed(folder):
    network = folder.read(
        "a.json", collection(line(A, B, u="x", v=7.0, length=5), line(B, C, u=7, v="z", length=6))
    )
    assert (arcs(network), network.reading.direction) == ([("x", "7", 5), ("7", "z", 6)], "directed")
    assert network.coordinates.tolist() == [A, B, C]


def test_lines_that_share_end_points_are_two_way_unless_oneway_says_otherwise(folder):
    features = [line(A, B), line([11.00000000001, 0, 35], C, oneway="yes"), line(B, D, oneway=-1)]
    network = folder.read("a.geojson", collection(shape("Point", A), *features))
    assert arcs(network) == [("1", "2", 1), ("2", "3", 1), ("4", "2", 1)]
    assert network.undirected.tolist() == [True, False, False]
    assert network.coordinates[network.find_node("12,0")].tolist() == D


def test_cross_streets_called_from_and_to_are_not_taken_for_nodes(folder):
    blocks = [line([10, y], [10.1, y], FROM="1st Ave", TO="2nd Ave") for y in (1, 2, 3)]
    network = folder.read("a.geojson", collection(*blocks))
    assert network.node_count == 6
    assert "--from-column" in notices(network)


def test_geodesic_lengths_follow_the_line(folder):
    text = collection(line(A, B, C), shape("MultiLineString", [[D, B], [B, A]]))
    assert folder.read("a.geojson", text, weight="geodesic").lengths == pytest.approx([222_390] * 2, abs=1)


def test_a_projected_system_is_measured_on_a_plane(folder):
    text = collection(line([0, 0], [3, 4]), crs={"properties": {"name": "EPSG:27700"}})
    assert folder.read("a.geojson", text, weight="geodesic").lengths.tolist() == [5]


def test_a_line_that_ends_in_the_middle_of_another_is_reported(folder):
    assert "split the lines" in notices(folder.read("a.geojson", collection(line(A, B, D), line(B, C))))


@pytest.mark.parametrize("bad", [shape("MultiLineString", [[A, B], [C, D]]), line(A), line(A, [None, 1])])
def test_a_geometry_that_is_not_one_line_is_refused(folder, bad):
    assert "feature 2" in folder.refusal("a.geojson", collection(line(A, B), bad))


def test_named_ends_need_no_geometry(folder):
    bare = line(u="b", v="c") | {"geometry": None}
    assert folder.read("a.geojson", collection(line(A, B, u="a", v="b"), bare)).arc_count == 2


def test_one_feature_to_a_line(folder):
    assert folder.read("a.geojsonl", f"{json.dumps(line(A, B))}\n{json.dumps(line(B, C))}\n").arc_count == 2
