"""OpenStreetMap extracts. Nodes lie along the equator, a thousandth of a degree or 111 m apart."""

import bz2

import osmium
import pytest

from kmva_tui.network.reading import limits
from tests.network.reading.support import arcs, darts, notices


def tags_of(tags):
    return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())


def node(number, **tags):
    return f'<node id="{number}" lat="0" lon="{abs(number) / 1000}">{tags_of(tags)}</node>'


def way(number, nodes, tags):
    refs = "".join(f'<nd ref="{each}"/>' for each in nodes)
    return f'<way id="{number}">{refs}{tags_of(tags)}</way>'


def extract(*items):
    return '<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n' + "\n".join(items) + "\n</osm>\n"


NODES = [node(number) for number in range(1, 8)]
STREET = {"highway": "residential"}
TOWN = extract(
    *NODES,
    way(10, [1, 2, 3, 4], STREET | {"name": "Königstraße", "bridge": "yes"}),
    way(11, [3, 5], {"highway": "primary", "maxspeed": "30 mph", "oneway": "-1"}),
    way(12, [2, 6], {"highway": "footway"}),
    way(13, [1, 4], {"barrier": "fence"}),
)


def as_pbf(folder, text):
    with osmium.SimpleWriter(str(folder.path / "made.pbf")) as writer:
        for item in osmium.FileProcessor(str(folder.write("source.osm", text))):
            writer.add(item)
    return (folder.path / "made.pbf").read_bytes()


@pytest.mark.parametrize("name", ["a.osm", "a.osm.bz2", "a.osm.pbf", "download", "utf16.xml"])
def test_a_link_runs_between_junctions_and_keeps_its_shape_and_tags(folder, name):
    contents = {"a.osm": TOWN, "a.osm.bz2": bz2.compress(TOWN.encode()), "utf16.xml": TOWN.encode("utf-16")}
    network = folder.read(name, contents.get(name) or as_pbf(folder, TOWN))
    assert [arc[:2] for arc in arcs(network)] == [("1", "3"), ("3", "4"), ("5", "3")]
    assert network.undirected.tolist() == [True, True, False]
    assert network.columns["length"] == pytest.approx([222.6, 111.3, 222.6], abs=0.1)
    assert network.lengths == pytest.approx(
        [0.2226 / 30 * 60, 0.1113 / 30 * 60, 0.2226 / 48.28 * 60], rel=1e-3
    )
    assert (network.shapes[0][:, 0] * 1000).tolist() == [1, 2, 3]
    assert (network.arc_names[0], network.link_ids) == ("Königstraße", ["10", "10", "11"])
    assert network.text_columns["bridge"] == ["yes", "yes", ""]
    assert str(network.reading) == "lengths from time in minutes, mixed by oneway, mode auto"


@pytest.mark.parametrize(
    ("tags", "auto", "bike", "walk"),
    [
        (STREET, "<>", "<>", "<>"),
        (STREET | {"oneway": "yes"}, ">", ">", "<>"),
        (STREET | {"oneway": "yes", "oneway:bicycle": "no"}, ">", "<>", "<>"),
        (STREET | {"oneway": "reversible"}, "", "", "<>"),
        (STREET | {"junction": "roundabout"}, ">", ">", "<>"),
        (STREET | {"access": "private"}, "", "", ""),
        (STREET | {"access": "no", "foot": "yes"}, "", "", "<>"),
        (STREET | {"vehicle": "no", "motorcar": "destination"}, "<>", "", "<>"),
        ({"highway": "motorway"}, ">", "", ""),
        ({"highway": "motorway", "oneway": "no"}, "<>", "", ""),
        ({"highway": "footway", "access": "yes"}, "", "", "<>"),
        ({"highway": "footway", "bicycle": "designated"}, "", "<>", "<>"),
        ({"highway": "construction", "foot": "yes"}, "", "", ""),
        ({"route": "ferry", "motorcar": "yes"}, "<>", "", ""),
        ({"route": "bus", "foot": "yes"}, "", "", ""),
    ],
)
def test_each_mode_follows_the_tags(folder, tags, auto, bike, walk):
    text = extract(*NODES, way(1, [1, 2], tags), way(2, [6, 7], STREET))
    for mode, expected in {"auto": auto, "bike": bike, "walk": walk}.items():
        found = {dart[:2] for dart in darts(folder.read("a.osm", text, mode=mode))}
        assert "<" * (("2", "1") in found) + ">" * (("1", "2") in found) == expected, mode


def test_a_speed_for_each_direction_gives_two_times(folder):
    text = extract(*NODES, way(1, [1, 2], STREET | {"maxspeed:forward": "60", "maxspeed": "20"}))
    network = folder.read("a.osm", text)
    assert network.back_lengths / network.lengths == pytest.approx([3])


def test_a_bollard_stops_cars_but_not_bikes(folder):
    nodes = [node(number, **{"barrier": "bollard"} if number == 3 else {}) for number in range(1, 6)]
    text = extract(*nodes, way(1, range(1, 6), STREET))
    assert [arc[:2] for arc in arcs(folder.read("a.osm", text))] == [("1", "3"), ("-1", "5")]
    assert [arc[:2] for arc in arcs(folder.read("a.osm", text, mode="bike"))] == [("1", "5")]


def test_a_clipped_way_stops_where_its_nodes_do(folder):
    network = folder.read("a.osm", extract(*NODES, way(1, [1, 2, 99, 4, 5], STREET)))
    assert [arc[:2] for arc in arcs(network)] == [("1", "2"), ("4", "5")]
    assert "1 node that the file lacks" in notices(network)


@pytest.mark.parametrize(
    "items",
    [
        [way(1, [1, 3], STREET), *NODES],
        [node(-1), node(3), way(-1, [-1, 3], STREET)],
        [
            '<way id="1"><nd ref="1" lat="0" lon="0.001"/><nd ref="3" lat="0" lon="0.003"/>',
            tags_of(STREET),
            "</way>",
        ],
    ],
    ids=["nodes last", "new in an editor", "places inside the way"],
)
def test_nodes_are_found_wherever_they_are(folder, items):
    assert folder.read("a.osm", extract(*items), weight="length").lengths == pytest.approx([222.6], abs=0.1)


def test_a_bad_extract_gets_one_message_with_the_cause(folder):
    assert "cut short" in folder.refusal("a.osm.pbf", as_pbf(folder, TOWN)[:-20])
    assert "cut short" in folder.refusal("a.osm", TOWN[:-30])
    assert "no way that --mode auto" in folder.refusal("a.osm", extract(*NODES))
    assert "not their nodes" in folder.refusal("a.osm", extract(way(1, [1, 2], STREET)))
    assert "auto, bike, walk" in folder.refusal("a.osm", TOWN, mode="tram")
    assert "entities" in folder.refusal("a.osm", TOWN.replace("<osm", '<!DOCTYPE osm [<!ENTITY a "b">]><osm'))


@pytest.mark.parametrize("mark", ['action="delete"', 'visible="false"'])
def test_a_way_that_an_editor_has_deleted_is_no_road(folder, mark):
    text = extract(*NODES, way(1, [1, 2], STREET), way(2, [2, 3], STREET).replace('id="2"', f'id="2" {mark}'))
    assert folder.read("a.osm", text).link_ids == ["1"]


@pytest.mark.parametrize(
    ("tags", "mode", "expected"),
    [
        ({"oneway:motor_vehicle": "yes"}, "auto", {"12"}),
        ({"oneway:motor_vehicle": "yes"}, "bike", {"12", "21"}),
        ({"vehicle:forward": "no"}, "bike", {"21"}),
        ({"oneway": "yes", "cycleway:left": "opposite_lane"}, "bike", {"12", "21"}),
        ({"oneway": "yes", "cycleway:left:oneway": "-1"}, "auto", {"12"}),
    ],
)
def test_a_direction_may_be_closed_or_opened_for_one_mode(folder, tags, mode, expected):
    network = folder.read("a.osm", extract(*NODES, way(10, [1, 2], STREET | tags)), mode=mode)
    assert {tail + head for tail, head, _ in darts(network)} == expected


@pytest.mark.parametrize("tags", [{"barrier": "wall"}, {"barrier": "gate", "locked": "yes"}])
def test_a_wall_or_a_locked_gate_stops_everyone(folder, tags):
    text = extract(node(1), node(2, **tags), node(3), way(10, [1, 2, 3], STREET))
    assert folder.read("a.osm", text, mode="walk").node_count == 4


def test_an_answer_that_overpass_gave_up_on_is_refused(folder):
    remark = '<remark> runtime error: Query timed out in "print" at line 5 after 26 seconds. </remark>'
    assert "cut short: 'Query timed out" in folder.refusal(
        "a.osm", extract(*NODES, way(10, [1, 2], STREET), remark)
    )


def test_ways_that_name_no_nodes_or_too_many_are_refused(folder, monkeypatch):
    unnamed = f'<way id="1"><nd lat="0" lon="1"/><nd lat="0" lon="2"/>{tags_of(STREET)}</way>'
    assert "out geom" in folder.refusal("a.osm", extract(unnamed))
    monkeypatch.setattr(limits, "most_cells", lambda size: 5)
    assert "more nodes than the limit" in folder.refusal("a.osm", TOWN)
