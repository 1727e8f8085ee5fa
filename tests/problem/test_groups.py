import numpy as np
import pytest

import kmva_tui as kmva
from tests.oracle import network_of

# Three parallel cables and a long one, then two more.
CABLES = network_of(
    [(0, 1, 1), (0, 1, 2), (0, 1, 4), (0, 1, 20), (1, 2, 1), (1, 2, 3)],
    text_columns={
        "duct": ["North; Tunnel", "['North', 'Weir']", "Weir", "", "Tunnel", "n/a"],
        "blank": [""] * 6,
    },
    columns={"cost": np.array([1, 5, 2, 1, 1, 1.0]), "ring": np.array([7, 7, np.nan, np.nan, 1, 1.5])},
)


def groups(**question):
    candidates = kmva.state_problem(CABLES, **{"group": "duct"} | question).candidates
    return {candidates.identify(each): candidates.elements_of(each) for each in range(len(candidates))}


def test_a_link_is_in_every_group_that_it_lists_or_in_its_own():
    assert groups() == {"North": [0, 1], "Tunnel": [0, 4], "Weir": [1, 2], 4: [3], 6: [5]}
    assert groups(group="ring") == {"ring=7": [0, 1], "ring=1": [4], "ring=1.5": [5], 3: [2], 4: [3]}


def test_a_protected_link_stays_open_while_its_group_closes():
    assert groups(protect=[1, 3]) == {"North": [1], "Weir": [1], "Tunnel": [4], 4: [3], 6: [5]}


def test_a_result_names_the_group_its_links_and_the_dearest_cost():
    result = kmva.solve(kmva.state_problem(CABLES, group="duct", cost="cost", budget=5, keep_connected=True))
    assert (result.increase, sorted(result.sets)) == (3, [["North"], ["Tunnel"]])
    north = next(each for each in result.closures if each.id == "North")
    assert (north.group, north.arcs, north.cost) == ("North", [1, 2], 5)


def test_a_link_is_delayed_once_however_many_of_its_groups_close():
    problem = kmva.state_problem(CABLES, group="duct", delay=0.5, protect=[5])
    assert kmva.evaluate(problem, ["North", "Tunnel"]).increase == 0.5


def test_naming_a_link_closes_its_group_if_it_has_only_one():
    problem = kmva.state_problem(CABLES, group="duct")
    assert [each.id for each in kmva.evaluate(problem, [5]).effects] == ["Tunnel"]
    with pytest.raises(kmva.InputError, match="Say which closes: 'North' or 'Tunnel'"):
        kmva.evaluate(problem, [1])


@pytest.mark.parametrize(
    ("question", "cause"),
    [
        ({"group": "dukt"}, "--group: .*Did you mean 'duct'"),
        ({"group": "blank"}, "is empty"),
        ({"close": "nodes"}, "--group or --close nodes"),
    ],
)
def test_a_bad_question_names_its_cause(question, cause):
    with pytest.raises(kmva.InputError, match=cause):
        groups(**question)


class ReadsOwners(kmva.Algorithm):
    """Written for contract 1."""

    def solve(self, search):
        search.evaluate([search.problem.candidates.owners[0]])


def test_an_algorithm_that_reads_owners_is_stopped_where_groups_overlap():
    assert kmva.solve(kmva.state_problem(CABLES, group="ring", k=1), ReadsOwners()).increase == 3
    with pytest.raises(kmva.AlgorithmError, match="overlap"):
        kmva.solve(kmva.state_problem(CABLES, group="duct", k=1), ReadsOwners())


@pytest.mark.parametrize("algorithm", ["memetic", "sga", "ssga", "ecoga"])
def test_the_genetic_algorithms_run_on_a_planners_question(algorithm):
    problem = kmva.state_problem(CABLES, group="duct", k=2, nearest="n2", max_detour=15)
    assert kmva.solve(problem, algorithm, seed=1).increase == 15


@pytest.mark.parametrize(
    ("ducts", "increase"),
    [
        (("1.1", "1.10"), 1),
        (("007", "7"), 1),
        (("617700169958293503", "617700169958293504"), 1),
        (("7.0", "7;8"), 8),
    ],
)
def test_values_are_told_apart_as_ids_are(tmp_path, ducts, increase):
    (tmp_path / "a.csv").write_text("from,to,length,duct\na,b,1,{}\na,b,2,{}\na,b,9,3\n".format(*ducts))
    ends = {"source": "a", "target": "b", "k": 1}
    assert kmva.solve(kmva.state_problem("a.csv", group="duct", **ends)).increase == increase
    protecting = kmva.state_problem("a.csv", protect=[f"duct={ducts[1].partition(';')[0]}"], **ends)
    assert kmva.solve(protecting).increase == (1 if increase == 1 else 0)


def test_a_ranking_counts_a_trip_once_on_each_group(tmp_path):
    (tmp_path / "a.csv").write_text("from,to,length,street\na,b,1,Main\nb,c,1,Side\nc,d,1,Main\na,d,9,Ring\n")
    (tmp_path / "t.csv").write_text("origin,destination,trips\na,d,100\na,b,7\n")
    ranking = kmva.rank(kmva.state_problem("a.csv", demand="t.csv", group="street", max_detour=50))
    assert {each.id: each.trips for each in ranking.links} == {"Main": 107, "Side": 100}
