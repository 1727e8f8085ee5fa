"""Streets that are listed once each way, beside links that really are parallel."""

import pytest

from tests.network.reading.support import darts, notices
from tests.network.reading.test_joining import read, road

BLOCK = [[(0, 0), (100, 0)], [(100, 0), (100, 100)], [(100, 100), (0, 100), (0, 0)]]


def ways_between(network, one, other):
    """How many links lead from one to the other."""
    rows = zip(network.tails, network.heads, network.undirected, network.lengths, strict=True)
    wanted = network.find_node(one), network.find_node(other)
    return sum(wanted in [(a, b), (b, a)][: 1 + both] and length < 1e9 for a, b, both, length in rows)


@pytest.mark.parametrize(
    ("back", "options"),
    [
        ([(100, 0), (50, 0), (0, 0)], {}),
        ([(100.001, 0.001), (0.001, 0.001)], {}),
        ([(100.3, 0.3), (0.3, 0.3)], {"snap": 1}),
        ([(100, 0), (0, 0)], {"directed": False}),
    ],
)
def test_a_line_drawn_again_backwards_is_the_same_street(folder, back, options):
    network = read(folder, *(road(*points) for points in [*BLOCK, back]), **options)
    assert ways_between(network, "1", "2") == ways_between(network, "2", "1") == 1


def test_two_sides_of_a_block_are_two_streets(folder):
    network = read(folder, road((0, 0), (100, 0), (100, 100)), road((100, 100), (0, 100), (0, 0)))
    assert network.undirected.all()


def test_undirected_merges_the_pairs_among_one_way_streets_and_keeps_both_lengths(folder):
    text = "u,v,length\n1,2,100\n2,1,101\n2,3,7\n3,2,7\n1,3,500\n"
    network = folder.read("a.csv", text, directed=False)
    assert ways_between(network, "1", "2") == ways_between(network, "2", "3") == 1
    assert darts(network) >= {("1", "2", 100), ("2", "1", 101), ("3", "1", 500)}


def test_one_street_listed_twice_among_others_is_one_street(folder):
    text = "from,to,length,oneway\n1,2,1,no\n2,1,1,no\n2,3,1,no\n3,4,1,no\n4,1,5,no\n"
    assert ways_between(folder.read("a.csv", text), "1", "2") == 1
    assert ways_between(folder.read("a.csv", text, directed=False), "1", "2") == 1
    backbone = folder.read("a.csv", text.replace("oneway", "leased"), directed=False)
    assert (ways_between(backbone, "1", "2"), "may be listed twice" in notices(backbone)) == (2, True)


def test_roads_with_different_names_stay_parallel(folder):
    text = "from,to,length,oneway,name\n1,2,3,no,Bridge\n2,1,3,no,Bypass\n2,3,4,no,A\n1,3,9,no,B\n"
    assert ways_between(folder.read("a.csv", text), "1", "2") == 2


def test_rows_with_a_length_each_way_are_one_street_only_if_they_mirror_each_other(folder):
    text = "a,b,time_ab,time_ba\n1,2,1,2\n2,1,{}\n2,3,1,1\n3,2,1,1\n"
    assert ways_between(folder.read("a.csv", text.format("2,1")), "1", "2") == 1
    assert darts(folder.read("a.csv", text.format("5,6"))) >= {
        ("1", "2", 1),
        ("2", "1", 2),
        ("2", "1", 5),
        ("1", "2", 6),
    }
