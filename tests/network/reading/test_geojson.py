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


def test_geodesic_lengths_follow_the_line_on_the_ellipsoid(folder):
    lengths = folder.read("a.geojson", collection(line(A, B, C)), weight="geodesic").lengths
    assert lengths == pytest.approx([111_319 + 110_574], abs=1)


@pytest.mark.parametrize(
    ("system", "metres"), [("urn:ogc:def:crs:EPSG::3857", 501.2), ("a grid of our own", 1000)]
)
def test_a_projection_gives_true_metres_and_an_unknown_one_its_own_unit(folder, system, metres):
    text = collection(line([0, 8_399_738], [1000, 8_399_738]), crs={"properties": {"name": system}})
    network = folder.read("a.geojson", text, weight="geodesic")
    assert network.lengths == pytest.approx([metres], abs=0.1)
    assert ("own unit" in notices(network)) == (metres == 1000)


@pytest.mark.parametrize("bad", [shape("MultiLineString", []), line(A), line(A, [None, 1])])
def test_a_geometry_that_is_no_line_is_refused(folder, bad):
    assert "feature 2" in folder.refusal("a.geojson", collection(line(A, B), bad))


def test_a_node_sits_where_its_lines_meet_even_if_one_is_drawn_backwards(folder):
    features = [line(A, B, u="a", v="b"), line(C, B, u="b", v="c"), line(B, D, u="d", v="b")]
    network = folder.read("a.geojson", collection(*features))
    assert network.coordinates.tolist() == [A, B, C, D]
    assert network.shapes[1].tolist() == [B, C]


def test_named_ends_need_no_geometry(folder):
    bare = line(u="b", v="c") | {"geometry": None}
    assert folder.read("a.geojson", collection(line(A, B, u="a", v="b"), bare)).arc_count == 2


def test_one_feature_to_a_line(folder):
    assert folder.read("a.geojsonl", f"{json.dumps(line(A, B))}\n{json.dumps(line(B, C))}\n").arc_count == 2


@pytest.mark.parametrize(("kept", "weight"), [(0.001, "geodesic"), (72, "Shape_Leng")])
def test_a_length_that_a_gis_kept_in_degrees_is_not_used(folder, kept, weight):
    assert (
        folder.read("a.geojson", collection(line(A, [10.001, 0], Shape_Leng=kept))).reading.weight == weight
    )
