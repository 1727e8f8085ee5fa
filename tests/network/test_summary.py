import json
import random

import networkx as nx
import pytest

from kmva_tui.network.convert import from_graph
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.network.summary import far_apart_ends, summarise
from tests.network.reading.support import Folder

TABLE = "from,to,length\na,b,1\na,b,2\nb,a,3\nb,b,4\nb,Den Haag,5\nx,y,6\ny,a,inf\n"


def test_counts_follow_the_direction_and_ignore_unusable_links(tmp_path):
    directed = summarise(Folder(tmp_path).read("a.csv", TABLE))
    assert (directed.nodes, directed.arcs, directed.parallel_arcs, directed.loops) == (5, 7, 1, 1)
    assert (directed.components, directed.largest_component, directed.unusable_arcs) == (2, 3, 1)
    assert summarise(Folder(tmp_path).read("a.csv", TABLE, directed=False)).parallel_arcs == 2


def test_the_summary_is_strict_json_and_its_rows_cannot_drive_a_terminal(tmp_path):
    summary = summarise(Folder(tmp_path).read("a.csv", TABLE.replace("Den", "\x1b[2J")))
    json.dumps(summary.model_dump(), allow_nan=False)
    assert "\x1b" not in "".join(text for _, text in summary.rows())
    assert dict(summary.rows())["Lengths"] == "length, from 1 to 6"


@pytest.mark.parametrize("seed", range(20))
def test_the_suggested_ends_differ_and_have_a_route(seed):
    graph = nx.gnm_random_graph(12, random.Random(seed).randint(1, 20), seed=seed, directed=seed % 2 == 0)
    source, target = far_apart_ends(from_graph(graph, ReadOptions()))
    assert source != target
    assert nx.has_path(graph, source, target)


def test_the_suggested_route_does_not_pass_through_a_zone(tmp_path):
    network = Folder(tmp_path).read("a.tntp", "<FIRST THRU NODE> 2\n2 3 1 1 1\n3 1 1 1 1\n1 4 1 1 1\n")
    assert far_apart_ends(network) == (1, 2)


def test_a_network_of_loops_has_no_ends_to_suggest(tmp_path):
    assert summarise(Folder(tmp_path).read("a.csv", "from,to\na,a\n")).suggested_source is None
