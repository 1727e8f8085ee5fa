import random

import numpy as np
import pytest

from kmva_tui.network.reading.formats import dimacs
from tests.network.reading.support import arcs, notices


def test_a_file_needs_no_p_line_and_may_count_from_zero(folder):
    assert arcs(folder.read("roads", "a 0 1 5\na 1 70000000000 2")) == [
        ("0", "1", 5),
        ("1", "70000000000", 2),
    ]


@pytest.mark.parametrize(("source", "target"), [("1", "4"), ("4", "3")])
def test_splibs_target_is_the_highest_node_other_than_the_source(folder, source, target):
    network = folder.read("a.sp", f"t 2\np sp 4 1\nn {source}\na 1 2 5\n")
    assert (network.node_ids[network.source], network.node_ids[network.target]) == (source, target)


def test_a_flow_files_capacity_is_not_taken_for_a_length(folder):
    network = folder.read("a.max", "p max 3 1\nn 3 s\nn 2 t\na 3 2 50\n")
    assert (network.reading.weight, network.source, network.target) == ("hops", 2, 1)
    assert arcs(folder.read("a.min", "p min 2 1\nn 1 10\na 1 2 0 50 7\n")) == [("1", "2", 7)]


def test_edge_lines_are_undirected(folder):
    assert folder.read("a.col", "p edge 3 2\ne 1 2\ne 2 3\n").reading.direction == "undirected"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a 2 3", "expected 'a tail head length'"),
        ("a 2 3 4 5", "expected"),
        ("a 2 4 1", "beyond the 3 nodes"),
        ("a 2.5 3 1", "whole number"),
        ("a -2 3 1", "whole number"),
        ("a 2 3 nan", "not a number"),
        ("a 2 3 1,500", "not a number"),
        ("arc 2 3 1", "isn't a DIMACS line"),
    ],
)
def test_a_bad_arc_line_is_refused_with_its_number(folder, line, cause):
    message = folder.refusal("a.gr", f"p sp 3 2\na 1 2 4\n{line}\n")
    assert "line 3" in message
    assert cause in message


def test_too_few_arcs_are_refused_even_when_skipping_and_too_many_are_reported(folder):
    assert "declares 5 arcs but holds 1" in folder.refusal("a.gr", "p sp 3 5\na 1 2 4\n", skip_invalid=True)
    assert "holds 2" in notices(folder.read("a.gr", "p sp 3 1\na 1 2 4\na 2 3 1\n"))


def test_a_large_declared_count_allocates_nothing(folder):
    assert folder.read("a.gr", "p sp 190000000 1\na 1 2 4\n").node_count == 2


def test_blocks_read_at_once_and_line_by_line_agree_on_arcs_and_line_numbers(folder, monkeypatch):
    monkeypatch.setattr(dimacs, "_BLOCK_BYTES", 60)
    rng = random.Random(1)
    expected = [(str(rng.randint(1, 50)), str(rng.randint(1, 50)), rng.randint(0, 99)) for _ in range(300)]
    lines = [rng.choice([""] * 20 + ["c note\n", "\n"]) + "a {} {} {}\n".format(*arc) for arc in expected]
    text = "p sp 50 300\n" + "".join(lines)
    assert arcs(folder.read("a.gr", text)) == expected
    assert f"line {text.count(chr(10)) + 1}:" in folder.refusal("a.gr", text + "a 1 2 -1\n")


def test_coordinates_come_from_the_co_file_in_millionths_of_a_degree(folder):
    folder.write("road-d.X.co", "p aux sp co 2\nv 2 -73500000 41000000\nv 1 -73500000 40000000\n")
    network = folder.read("road-t.X.gr", "p sp 3 1\na 1 2 4\n", weight="geodesic")
    np.testing.assert_array_equal(network.coordinates, [[-73.5, 40], [-73.5, 41], [np.nan, np.nan]])
    assert network.lengths[0] == pytest.approx(111_044, abs=1)


def test_a_damaged_co_file_costs_only_the_coordinates(folder):
    folder.write("a.co", "v 1 5\n")
    network = folder.read("a.gr", "a 1 2 4\n")
    assert network.coordinates is None
    assert "a.co" in notices(network)
