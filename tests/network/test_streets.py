from contextlib import nullcontext

import pytest

import kmva_tui as kmva
from kmva_tui.network.streets import Streets

STREETS = """from,to,length,name
1,2,1,2nd Avenue
2,3,1,2nd Avenue
3,4,1,2nd Avenue
1,5,1,East 57th Street
2,6,1,East 56th Street
4,7,1,Rue de l'Église
5,6,1,
6,8,1,Crescent
8,9,1,Crescent
9,7,1,Crescent
10,11,1,Church Lane
12,13,1,Church Lane
2,14,1,Loop
14,4,1,Loop
"""


@pytest.fixture
def streets(tmp_path):
    (tmp_path / "streets.csv").write_text(STREETS)
    return Streets(kmva.read_network("streets.csv", directed=False))


def node(streets, text):
    return streets._network.node_ids[streets.find(text)]


def test_a_link_is_named_by_the_streets_at_its_ends_or_the_nearest(streets):
    links = kmva.evaluate(kmva.state_problem(streets._network, source=1, target=7), [1, 3, 7, 11]).closures
    assert [link.words for link in links] == [
        "2nd Avenue, from East 57th Street to East 56th Street",
        "2nd Avenue, from near East 56th Street to Rue de l'Église",
        "Unnamed link, from East 57th Street to East 56th Street",
        "Church Lane, from node 10 to node 11",
    ]


def test_a_route_is_its_streets_in_order(streets):
    result = kmva.solve(kmva.state_problem(streets._network, source=3, target=5, k=1))
    assert [(leg.street, leg.length) for leg in result.streets_before] == [
        ("2nd Avenue", 2),
        ("East 57th Street", 1),
    ]


def test_an_end_is_found_by_its_streets_however_they_are_typed(streets):
    assert node(streets, "2nd Avenue & East 56th Street") == "2"
    assert node(streets, "rue de l'eglise&2ND  avenue") == "4"
    assert node(streets, "Crescent") in ("8", "9")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Crescent & 2nd Avenue", "don't meet"),
        ("Loop & 2nd Avenue", "several places. Give one of their ids: 2, 4"),
        ("Church Lane", "2 separate pieces"),
        ("2nd Avenue & Cresent", "no node or street 'Cresent'. Did you mean 'Crescent'"),
    ],
)
def test_an_end_is_never_guessed(streets, text, cause):
    with pytest.raises(kmva.InputError, match=cause):
        streets.find(text)


def test_every_address_leads_back_to_its_node():
    streets = Streets(network := kmva.read_network("town"))
    addresses = list(map(streets.address, range(network.node_count)))
    assert list(map(streets.find, addresses)) == list(range(network.node_count))
    assert {"General Hospital", "Park Street & High Street"} <= set(addresses)


def test_a_search_lists_places_and_then_junctions():
    streets = Streets(kmva.read_network("town"))
    assert [text.split(" (")[0] for text, _ in streets.search("hospital", 3)][:2] == [
        "General Hospital",
        "Hill Hospital",
    ]
    assert [text for text, _ in streets.search("high mark", 9)] == ["High Street & Market Street"]


def test_in_the_town_the_worst_links_together_are_not_the_worst_alone():
    problem = kmva.state_problem("town", k=3)
    result, alone = kmva.solve(problem), kmva.rank(problem).links[:3]
    assert {each.name for each in result.closures} == {"Mill Bridge", "Old Bridge", "Abbey Bridge"}
    assert {"Mill Bridge", "Abbey Bridge"}.isdisjoint(link.name for link in alone)
    assert result.increase > 2 * kmva.evaluate(problem, [link.id for link in alone]).increase


def test_a_street_that_a_square_interrupts_is_still_one_street(tmp_path):
    (tmp_path / "a_edges.csv").write_text(
        "from,to,length,name\n1,2,1,Long Road\n2,3,1,Square\n3,4,1,Long Road\n"
    )
    for gap, is_one in (0.001, True), (0.1, False):
        rows = (
            f"{node},{6 + 0.005 * (node % 2 == 0) + (0.005 + gap) * (node > 2)},50.5" for node in range(1, 5)
        )
        (tmp_path / "a_nodes.csv").write_text("\n".join(["id,lon,lat", *rows]))
        streets = Streets(kmva.read_network("a_edges.csv"))
        with nullcontext() if is_one else pytest.raises(kmva.InputError, match="separate pieces"):
            assert node(streets, "Long Road") in ("2", "3")


def test_a_label_is_found_in_any_case_and_a_mistake_gets_the_likely_fix():
    streets = Streets(kmva.read_network("town"))
    assert streets.find("general hospital") == streets.find("General Hospital")
    for text, fix in (
        ("hospital", "Hill Hospital"),
        ("45.01,-29.99", "write @45.01,-29.99"),
        ("Xyz", "@LAT,LON"),
    ):
        with pytest.raises(kmva.InputError, match=fix):
            streets.find(text)
