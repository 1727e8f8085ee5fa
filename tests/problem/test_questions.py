import numpy as np
import pytest

import kmva_tui as kmva
from tests.oracle import network_of

# n0 ⇄ n1 ⇄ n2 → n3, with a way round n1 and a long direct arc.
ROADS = network_of(
    [(0, 1, 1), (1, 0, 1), (1, 2, 1), (2, 1, 1), (2, 3, 1), (0, 2, 5), (0, 3, 20)],
    columns={
        "Toll": np.array([1, 4, 1, 1, 1, 1, 1.0]),
        "huge": np.full(7, 1e308),
        "bad": np.array([1, -2, 1, 1, 1, 1, np.nan]),
    },
    node_labels=["Aachen", "Twin", "Twin", "Zürich"],
    arc_names=["High Street", "High Street", "", "", "Zürich", "", "Ring"],
    link_ids=["a", "b", "c", "d", "e", "f", "g=7"],
    text_columns={
        "bridge": ["", "", "yes", "Yes", "viaduct", "['viaduct', 'yes']", ""],
        "ref": ["A 1;B 2", "A 1", "B 2", "", "", "", "B 22"],
    },
)


def closable(**question):
    candidates = kmva.state_problem(ROADS, **question).candidates
    return [candidates.identify(each) for each in range(len(candidates))]


@pytest.mark.parametrize(
    ("question", "expected"),
    [
        ({"two_way": True}, [1, 3, 5, 6, 7]),
        ({"two_way": True, "protect": [2]}, [3, 5, 6, 7]),
        ({"protect": "1, 2 3"}, [4, 5, 6, 7]),
        ({"protect": ["node:n1"]}, [5, 6, 7]),
        ({"protect": ["Zürich"]}, [1, 2, 3, 4, 6]),
        ({"protect": "High Street, c, Aachen -> n3"}, [4, 5, 6]),
        ({"protect": "bridge=yes"}, [1, 2, 5, 7]),
        ({"protect": "Bridge != yes"}, [3, 4, 6]),
        ({"protect": "bridge="}, [3, 4, 5, 6]),
        ({"protect": "bridge!=yes, bridge!=viaduct"}, [3, 4, 5, 6]),
        ({"protect": "bridge!=yes, ref=B 2, 4"}, [6]),
        ({"protect": "toll=1.0"}, [2]),
        ({"protect": "bad="}, [1, 2, 3, 4, 5, 6]),
        ({"protect": "g=7"}, [1, 2, 3, 4, 5, 6]),
        ({"two_way": True, "protect": "ref=B 2"}, [5, 6, 7]),
        ({"close": "nodes", "protect": "toll=4"}, ["n2"]),
        ({"protect_near": 1}, [3, 4]),
        ({"close": "nodes"}, ["n1", "n2"]),
        ({"close": "nodes", "protect": ["n2"]}, ["n1"]),
    ],
)
def test_what_may_close(question, expected):
    assert closable(**question) == expected


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_a_file_of_things_to_protect(tmp_path, encoding, newline):
    (tmp_path / "keep.txt").write_text("# bridges\n1\n\n2;3\nZürich\n", encoding=encoding, newline=newline)
    assert closable(protect="keep.txt") == [4, 6]


def test_connectors_are_the_arcs_that_touch_a_zone():
    network = network_of([(0, 1, 1), (1, 2, 1), (2, 3, 1)], zones=[0, 3])
    assert len(kmva.state_problem(network, protect="connectors").candidates) == 1
    assert "no zones" in kmva.state_problem(ROADS, protect="connectors").notices[0]


def test_a_two_way_road_costs_the_dearer_of_its_arcs_and_is_shown_with_both():
    (road,) = kmva.evaluate(kmva.state_problem(ROADS, two_way=True, cost="toll", budget=9), [2]).closures
    assert (road.id, road.arcs, road.cost, road.place) == (1, [1, 2], 4, "Aachen (n0) ↔ Twin (n1)")


def test_a_delayed_node_is_delayed_once():
    assert kmva.evaluate(kmva.state_problem(ROADS, close="nodes", delay=2), ["n1"]).increase == 2


def test_a_label_is_found_however_its_accents_are_encoded():
    assert kmva.state_problem(ROADS, target="Zu\u0308rich").question.target == "n3"


def test_pairs_without_a_route_are_left_out_and_the_worst_hit_are_listed(tmp_path):
    (tmp_path / "trips.csv").write_text("origin,destination,trips\nn0,n3,10\nn0,n1,1\nn3,n0,4\n")
    result = kmva.evaluate(kmva.state_problem(ROADS, demand="trips.csv"), [1])
    assert (result.baseline, result.increase) == (31, 35)
    assert [(each.destination, each.loss) for each in result.losses] == [
        ("Zürich (n3)", 30),
        ("Twin (n1)", 5),
    ]
    assert "1 pair with 4 trips" in result.notices[0]


@pytest.mark.parametrize(
    ("question", "cause"),
    [
        ({"k": 0}, "at least 1"),
        ({"k": 8}, "from 1 to 7"),
        ({}, "-k"),
        ({"k": 1, "source": "n3"}, "same node"),
        ({"k": 1, "source": "n3", "target": "n0"}, "--undirected"),
        ({"k": 1, "source": "Achen"}, "Did you mean 'Aachen'"),
        ({"k": 1, "source": "Twin"}, "n1, n2"),
        ({"k": 1, "cost": "toll", "budget": 3}, "not both"),
        ({"cost": "toll"}, "go together"),
        ({"cost": "toll", "budget": 0.5}, "cheapest costs 1"),
        ({"cost": "toll", "budget": -1}, "negative"),
        ({"cost": "tol", "budget": 1}, "Did you mean 'Toll'"),
        ({"cost": "bad", "budget": 1}, "arc 2 is negative"),
        ({"k": 1, "delay": "bad", "protect": [2]}, "arc 7 is missing"),
        ({"k": 1, "delay": -1}, "negative"),
        ({"k": 1, "max_detour": -1}, "--max-detour must be finite and not negative"),
        ({"k": 1, "max_detour": 5, "keep_connected": True}, "--max-detour or --keep-connected"),
        ({"k": 1, "delay": "nan"}, "finite"),
        ({"k": 1, "close": "nodes", "delay": "toll"}, "nodes of test have no numeric column"),
        ({"k": 1, "protect": ["Hig Street"]}, "Did you mean 'High Street'"),
        ({"k": 1, "protect": ["n3->n0"]}, "no arc from Zürich"),
        ({"k": 1, "delay": 1e308}, "too large"),
        ({"k": 1, "delay": "huge"}, "arc 1 is too large"),
        ({"k": 1, "demand": "~nobody-at-all/trips.csv"}, "Can't read"),
        ({"k": 1, "protect": [8]}, "no arc 8"),
        ({"k": 1, "protect": "brige=yes"}, "no column 'brige'. Did you mean 'bridge'"),
        ({"k": 1, "protect": "bridge!=viadukt"}, "No arc has 'viadukt' .* Did you mean 'viaduct'"),
        ({"k": 1, "protect": "toll=free"}, "values such as 1, 4"),
        ({"k": 1, "protect_near": 2}, "Nothing is left"),
        ({"k": 1, "demand": "trips.csv", "source": "n0"}, "leave out --source"),
        ({"k": 1, "demand": "missing.csv"}, "missing.csv"),
    ],
)
def test_a_bad_question_names_its_cause(question, cause):
    with pytest.raises(kmva.InputError, match=cause):
        kmva.solve(kmva.state_problem(ROADS, **question))


def test_lengths_that_would_overflow_are_refused_instead_of_read_as_a_cut():
    with pytest.raises(kmva.InputError, match="too large"):
        kmva.state_problem(network_of([(0, 1, 1e308), (1, 2, 1e308)]))


def test_trips_that_would_overflow_are_refused(tmp_path):
    (tmp_path / "trips.csv").write_text("origin,destination,trips\nn0,n3,1e308\n")
    with pytest.raises(kmva.InputError, match="too large"):
        kmva.state_problem(ROADS, demand="trips.csv")


def test_a_set_can_be_named_and_costed_without_a_budget():
    result = kmva.evaluate(kmva.state_problem(ROADS, cost="toll"), "High Street, n0->n2")
    assert ([(each.id, each.cost) for each in result.closures], result.distance) == (
        [(1, 1), (2, 4), (6, 1)],
        20,
    )


def test_the_column_of_costs_is_not_a_candidate_for_the_length(tmp_path):
    (tmp_path / "roads.csv").write_text("from,to,length,cost\na,b,1,7\na,b,3,7\n")
    problem = kmva.state_problem("roads.csv", source="a", target="b", cost="cost", budget=7)
    assert kmva.solve(problem).increase == 2
    with pytest.raises(kmva.InputError, match="--weight"):
        kmva.state_problem("roads.csv", source="a", target="b", k=1)


def test_the_ends_are_stored_by_id_and_shown_with_their_labels():
    problem = kmva.state_problem(ROADS, source="Aachen", k=1)
    assert problem.question.source == "n0"
    assert str(problem).endswith("Aachen (n0) → Zürich (n3), k = 1")


def test_the_library_names_a_misspelt_option_or_a_wrong_argument():
    with pytest.raises(kmva.InputError, match="Did you mean 'weight'"):
        kmva.read_network("small2", wieght="hops")
    with pytest.raises(TypeError, match="state_problem"):
        kmva.solve(ROADS)
