"""Ends by the name of a village, a hospital or a station in an OpenStreetMap extract."""

import pytest

import kmva_tui as kmva
from kmva_tui.network import archive
from tests.network.reading.test_osm import STREET, extract, node, way

ROAD = [node(number) for number in range(1, 10)]
PLACES = extract(
    *ROAD[:4],
    node(5, railway="level_crossing", access="no"),
    *ROAD[5:],
    node(11, place="village", name="Sant Julià"),
    node(12, railway="station", name="Sant Julià"),
    node(13, amenity="bench", name="Rest"),
    node(14, amenity="school", name="Primary School"),
    node(21, amenity="school", name="Primary School"),
    node(22, place="hamlet", name="Mill Lane"),
    *(way(30 + at, [at, at + 1], STREET | {"name": "Mill Lane" if at < 3 else ""}) for at in range(1, 9)),
    way(40, [3, 4, 5, 3], {"amenity": "hospital", "name": "St Mary"}),
)


@pytest.fixture
def network(tmp_path):
    (tmp_path / "places.osm").write_text(PLACES)
    return kmva.read_network(tmp_path / "places.osm")


def test_landmarks_are_kept_and_change_no_road(network):
    assert [each.kind for each in network.landmarks] == [
        *("village", "station", "school", "school", "hamlet", "hospital")
    ]
    assert (network.node_count, network.arc_count) == (9, 8)
    assert archive.unpack_network(archive.pack(network), "", network.reading).landmarks == network.landmarks


def test_a_landmark_takes_the_nearest_node_and_keeps_its_name(network):
    problem = kmva.state_problem(network, source="st mary", target="sant julia", k=1)
    assert problem.end_names == ("St Mary", "Sant Julià")
    assert problem.notices == [
        "The source is node 4, 0 m from St Mary.",
        "The target is node 9, 223 m from Sant Julià.",
    ]
    problem = kmva.state_problem(network, source="1", nearest=["St Mary", "Sant Julià"], k=1)
    assert problem.end_names[1] == "the nearest of St Mary, Sant Julià"


def test_a_street_wins_over_a_landmark(network):
    assert kmva.state_problem(network, source="Mill Lane", target="9", k=1).question.source == "2"


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("Primary School", "the school at @0.000000,0.014000, the school at @0.000000,0.021000"),
        ("St Marie", "Did you mean 'St Mary'"),
        ("Rest", "has no node"),
    ],
)
def test_an_unclear_name_is_refused(network, name, cause):
    with pytest.raises(kmva.InputError, match=cause):
        kmva.state_problem(network, source="1", target=name, k=1)
