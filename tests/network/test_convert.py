import igraph
import networkx as nx
import numpy as np
import pytest

from kmva_tui.errors import InputError
from kmva_tui.network.convert import from_graph
from kmva_tui.network.read_options import ReadOptions
from tests.network.reading.support import arcs


def test_a_networkx_multigraph_keeps_its_parallel_arcs_names_positions_and_every_digit():
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from([(10, {"x": 0.5, "y": 0.1}), (20, {"x": 0.6, "y": 0.2}), 30])
    graph.add_edge(10, 20, length=np.float64(1 / 3), name=["High St", "Low St"], osmid=7)
    graph.add_edge(10, 20, length=1.234, osmid=8)
    network = from_graph(graph, ReadOptions())
    assert arcs(network) == [("10", "20", 1 / 3), ("10", "20", 1.234)]
    assert (network.arc_names, network.link_ids) == (["High St / Low St", ""], ["7", "8"])
    assert (network.node_count, network.geographic, network.reading.direction) == (3, True, "directed")


def test_any_networkx_node_is_found_by_its_text():
    network = from_graph(nx.grid_2d_graph(2, 2), ReadOptions())
    assert (network.find_node(str((1, 1))), network.reading.weight) == (3, "hops")
    assert network.undirected.all()


@pytest.mark.parametrize(("names", "ids"), [("abc", "abc"), ("aab", "012"), (None, "012")])
def test_igraph_vertices_go_by_name_only_if_the_names_differ(names, ids):
    graph = igraph.Graph([(2, 0), (0, 1)], directed=True, edge_attrs={"weight": [5, 6]})
    if names:
        graph.vs["name"] = list(names)
    assert arcs(from_graph(graph, ReadOptions())) == [(ids[2], ids[0], 5), (ids[0], ids[1], 6)]


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (igraph.Graph([(0, 1), (1, 2)], edge_attrs={"weight": [1, None]}), "edge 2: .*blank"),
        (nx.Graph([(0, 1, {"weight": -1})]), "edge 1: .*negative"),
        (nx.Graph([(1, "1")]), "two nodes have the id '1'"),
        (nx.Graph(), "no arcs"),
        ([(0, 1)], "not list"),
    ],
)
def test_a_graph_is_checked_as_a_file_is(graph, cause):
    with pytest.raises(InputError, match=cause):
        from_graph(graph, ReadOptions())
