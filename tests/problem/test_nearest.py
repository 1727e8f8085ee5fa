import json

import numpy as np
import pytest

import kmva_tui as kmva
from tests.oracle import network_of

ROADS = "from,to,length\nFarm,Town,1\nTown,Clinic,2\nTown,Mill,3\nMill,Hospital,4\nFarm,Mill,9\n"


@pytest.fixture
def network(tmp_path):
    (tmp_path / "roads.csv").write_text(ROADS)
    return kmva.read_network("roads.csv", directed=False)


def test_a_route_turns_to_the_next_place_once_the_nearest_is_closed_off(network):
    result = kmva.solve(
        kmva.state_problem(network, source="Farm", nearest="Clinic, Hospital", k=1, protect=[1])
    )
    assert (result.baseline, result.distance, result.sets) == (3, 8, [[2]])
    assert result.route_before == ["Farm", "Town", "Clinic"]
    assert result.route_after == ["Farm", "Town", "Mill", "Hospital"]


@pytest.mark.parametrize(
    "table",
    [
        "origin,trips\nFarm,10\nMill,1\nClinic,500\n",
        "population;village\n10;Farm\n1;Mill\n",
        "Farm,10\nMill,1\n",
        "node,name,people\nFarm,a,10\nMill,b,1\nTotal,,11\n",
        "origin,destination,trips\nFarm,Mill,4\nFarm,Farm,6\nMill,Town,1\n",
    ],
)
def test_people_go_to_their_nearest_place(network, tmp_path, table):
    (tmp_path / "people.csv").write_text(table)
    (tmp_path / "places.txt").write_text("# open at night\nClinic\nHospital\n")
    problem = kmva.state_problem(network, demand="people.csv", nearest="places.txt")
    result = kmva.evaluate(problem, [2])
    assert (result.baseline, result.distance) == (10 * 3 + 4, 10 * 8 + 4)
    assert [(each.origin, each.destination) for each in result.losses] == [
        ("Farm", "the nearest of Clinic, Hospital")
    ]
    assert len(problem.origins) == 1
    assert any("own destinations" in notice for notice in result.notices) == ("destination" in table)


def test_places_may_be_positions():
    places = np.array([[14.40, 50.0], [14.41, 50.0], [14.42, 50.0], [14.43, 50.0]])
    network = network_of([(1, 0, 5), (1, 2, 1), (2, 3, 1)], coordinates=places, geographic=True)
    problem = kmva.state_problem(network, source="@50,14.4101", nearest="@50.0,14.4,@50.0001, 14.43")
    assert kmva.evaluate(problem, [2]).route_after == ["n1", "n0"]
    assert [notice.split(",")[0] for notice in problem.notices] == [
        "The destination is node n0",
        "The destination is node n3",
        "The source is node n1",
    ]


@pytest.mark.parametrize(
    ("question", "cause"),
    [
        ({"source": "Farm", "nearest": "Clinik"}, "--nearest: .*Did you mean 'Clinic'"),
        ({"source": "Farm", "nearest": "Clinic", "target": "Mill"}, "--target or --nearest"),
        ({"source": "Farm", "nearest": "Clinic,Farm"}, "itself one of the places"),
        ({"source": "Farm", "nearest": ","}, "names no place"),
        ({"nearest": "Clinic"}, "give --source"),
    ],
)
def test_a_bad_question_names_its_cause(network, question, cause):
    with pytest.raises(kmva.InputError, match=cause):
        kmva.state_problem(network, **question)


def test_zones_of_several_nodes_are_stored_with_the_run(kmva, tmp_path):
    (tmp_path / "town").mkdir()
    (tmp_path / "town/node.csv").write_text("node_id,zone_id\n1,A\n2,A\n3,B\n4,B\n")
    (tmp_path / "town/link.csv").write_text("from_node_id,to_node_id,length\n2,3,5\n1,4,7\n1,2,1\n")
    (tmp_path / "trips.csv").write_text("o_zone_id,d_zone_id,volume\nA,B,100\nA,A,3\n")
    first = json.loads(kmva("run", "town", "--demand", "trips.csv", "-k", 1, "--json").out)
    (tmp_path / "trips.csv").unlink()
    for run in first, json.loads(kmva("rerun", 1, "--json").out):
        assert (run["baseline"], run["increase"], run["sets"]) == (500, 200, [[1]])
        assert (run["losses"][0]["origin"], run["losses"][0]["destination"]) == ("zone A", "zone B")
