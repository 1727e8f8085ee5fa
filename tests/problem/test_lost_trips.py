import math

import pytest

import kmva_tui as kmva
from tests.oracle import network_of, random_case

# A farm track, a bridge to an island, and a road with a way round.
ROADS = "from,to,length\nFarm,Town,1\nTown,Island,5\nTown,Mill,2\nTown,Mill,80\n"
TRIPS = (
    "origin,destination,trips\nFarm,Town,1\nTown,Island,5000\nMill,Island,30\nIsland,Town,7\nTown,Mill,9\n"
)


@pytest.fixture
def island(tmp_path):
    (tmp_path / "roads.csv").write_text(ROADS)
    (tmp_path / "trips.csv").write_text(TRIPS)
    network = kmva.read_network("roads.csv", directed=False)
    return lambda **question: kmva.state_problem(network, demand="trips.csv", **question)


def test_the_cut_with_most_trips_wins_and_says_where_they_are(island):
    result = kmva.solve(island(k=1, max_detour=60))
    assert (result.sets, result.increase, result.disconnected) == ([[2]], 5037 * 60, False)
    assert result.trips_cut == 5037
    places = [(each.trips, each.direction, each.place) for each in result.cut_off]
    assert places == [(5030, "to", "Island"), (7, "from", "Island")]
    assert (result.losses[0].distance, result.losses[0].loss) == (None, 5000 * 60)


def test_a_longer_detour_counts_as_the_maximum_but_is_shown_as_it_is(island):
    result = kmva.evaluate(island(max_detour=60), [3])
    assert (result.increase, result.trips_cut) == (39 * 60, 0)
    assert (result.losses[0].distance, result.losses[0].loss) == (85, 30 * 60)
    one_route = kmva.state_problem(network_of([(0, 2, 1), (0, 1, 5), (1, 2, 5)]), max_detour=3)
    result = kmva.evaluate(one_route, [1])
    assert (result.distance, result.route_after) == (4, ["n0", "n1", "n2"])


def test_a_ranking_orders_cuts_by_their_trips(island):
    ranking = kmva.rank(island())
    assert [(cut.id, cut.trips, cut.trips_cut) for cut in ranking.cuts] == [(2, 5037, 5037), (1, 1, 1)]
    assert [(link.id, link.trips, link.trips_cut) for link in ranking.links] == [(3, 39, 0)]


@pytest.mark.parametrize("engine", ["igraph", "compiled"])
@pytest.mark.parametrize("max_detour", [False, True])
def test_a_rankings_harms_and_lost_trips_match_brute_force(engine, max_detour):
    for seed in range(60):
        case = random_case(seed, options=True, demand=True, max_detour=max_detour)
        ranking = kmva.rank(case.problem(), engine=engine)
        harmful = {each for each in case.groups if case.distance([each]) > case.distance(())}
        assert {each.id for each in [*ranking.links, *ranking.cuts]} == harmful
        for each in [*ranking.links, *ranking.cuts]:
            assert each.trips >= each.trips_cut == case.trips_cut([each.id])
        for link in ranking.links:
            assert math.isclose(link.distance, case.distance([link.id]) * case.scale)


def test_the_command_line_suggests_a_maximum_detour_and_then_names_the_lost_trips(kmva, island):
    question = ("run", "roads.csv", "--undirected", "--demand", "trips.csv", "-k", 1)
    assert "add --max-detour" in " ".join(kmva(*question).err.split())
    said = " ".join(kmva(*question, "--max-detour", 60).err.split())
    assert "5,037 trips are cut off, and count as 60 longer: 5,030 to Island, 7 from Island." in said


class EachAlone(kmva.Algorithm):
    """Written for contract 1, and knows only what it evaluates."""

    def solve(self, search):
        for candidate in search.route():
            search.evaluate([candidate])
        assert search.problem.k == 1
        search.prove()


class AnyCut(kmva.Algorithm):
    """Written for contract 1, when nothing beat a cut."""

    def solve(self, search):
        search.evaluate(search.cut())
        search.prove()


def test_an_older_algorithm_runs_unless_it_uses_what_would_mislead_it(island):
    assert kmva.solve(island(k=1, max_detour=60), EachAlone()).sets == [[2]]
    assert kmva.solve(island(k=1), AnyCut()).disconnected
    with pytest.raises(kmva.AlgorithmError, match="older than --max-detour, and `cut` would mislead it"):
        kmva.solve(island(k=1, max_detour=60), AnyCut())


def test_a_headline_never_gives_a_length_that_no_route_has(kmva):
    cut = kmva("run", "town", "-k", 4, "--max-detour", 60).out
    assert "cuts the route, which was 5.1 min, and that counts as 60 min longer, proven" in cut
    capped = kmva("evaluate", "town", "--arcs", "Old Bridge,Mill Bridge,Abbey Bridge", "--max-detour", 2).out
    assert "lengthens the route from 5.1 min by at least the maximum detour, 2 min." in capped
