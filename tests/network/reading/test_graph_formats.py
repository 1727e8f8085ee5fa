"""GraphML, GML, Pajek and node-link JSON, as other programs write them."""

import json
import random

import igraph
import networkx as nx
import pytest

from kmva_tui.network.read_options import ReadOptions
from kmva_tui.network.reading.files import read_file
from tests.network.reading.samples import SAMPLES
from tests.network.reading.support import arcs

WRITERS = {
    "nx.graphml": nx.write_graphml,
    "nx.gml": nx.write_gml,
    "nx.net": nx.write_pajek,
    "nx.json": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph, edges="edges"))),
    "old.json": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph, edges="links"))),
    "cytoscape.json": lambda graph, path: path.write_text(json.dumps(nx.cytoscape_data(graph))),
    "igraph.graphml": lambda graph, path: as_igraph(graph).write_graphml(str(path)),
    "igraph.net": lambda graph, path: as_igraph(graph).write_pajek(str(path)),
}


def as_igraph(graph):
    return igraph.Graph.TupleList(graph.edges(data="weight"), graph.is_directed(), weights=True)


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_what_networkx_and_igraph_write_is_read_back_with_loops_and_parallel_arcs(tmp_path, name, kind):
    rng, graph = random.Random(3), kind()
    names = ["Köln", "Den Haag", "a&b", "007", "7"]
    graph.add_weighted_edges_from(
        (rng.choice(names), rng.choice(names), rng.randint(0, 80) / 8) for _ in range(30)
    )
    WRITERS[name](graph, tmp_path / name)
    network = read_file(tmp_path / name, ReadOptions())
    ends = tuple if graph.is_directed() else sorted
    shown = network.node_labels or network.node_ids
    found = zip(network.tails, network.heads, network.lengths, strict=True)
    assert sorted((*ends([shown[a], shown[b]]), length) for a, b, length in found) == sorted(
        (*ends([a, b]), length) for a, b, length in graph.edges(data="weight")
    )
    assert network.undirected.all() != graph.is_directed()


@pytest.mark.parametrize("name", ["a.graphml", "a.gml", "a.json", "a.geojson"])
def test_a_nested_format_cut_anywhere_is_refused(folder, name):
    text = SAMPLES[name].rstrip()
    for size in range(1, len(text), 7):
        folder.refusal(name, text[:size], skip_invalid=True)


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("a.graphml", 'source="2"', 'source="5"', "line 8: node '5' isn't among the nodes"),
        ("a.graphml", '<node id="3"/>', '<node id="2"/>', "two nodes have the id '2'"),
        ("a.graphml", "</graph>", "</graph><graph/>", "second graph"),
        ("a.graphml", "<default>9</default>", "", "line 9: the length is blank"),
        ("a.gml", " weight 1.5", "", "line 7: the length in 'weight' is blank"),
        ("a.gml", "weight 1.5", "weight 1.5 weight 2", "line 7"),
        ("a.gml", "weight 1.5", "weight", "line 7"),
        ("a.net", "2 3 1.5", "2 4 1.5", "line 7: '4' isn't one of the 3"),
        ("a.net", "2 3 1.5", "2 3", "line 7"),
        ("a.json", '"source": 2', '"source": 5', "link 2: node '5'"),
    ],
)
def test_what_a_library_would_fill_in_silently_is_refused(folder, name, old, new, cause):
    assert cause in folder.refusal(name, SAMPLES[name].replace(old, new))


@pytest.mark.parametrize(
    "declaration", ['[<!ENTITY e "x">]', '[<!ENTITY e SYSTEM "other.txt">]', 'SYSTEM "other.txt"']
)
def test_xml_entities_never_expand_or_reach_other_files(folder, declaration):
    folder.write("other.txt", '<!ENTITY e "x">')
    text = SAMPLES["a.graphml"].replace("<graphml", f"<!DOCTYPE graphml {declaration}><graphml")
    assert "entities" in folder.refusal("a.graphml", text.replace("Köln", "&e;"))


def test_a_graphml_edge_may_have_its_own_direction_and_repeated_ids_are_not_shown(folder):
    network = folder.read(
        "a.graphml", SAMPLES["a.graphml"].replace('source="2"', 'directed="false" source="2"')
    )
    assert (network.undirected.tolist(), network.link_ids) == ([False, True, False], None)


def test_osmnx_lists_of_street_names_are_shown_as_names(folder):
    text = SAMPLES["a.gml"].replace("weight 4", """weight 4 name "['High St', &quot;O'Neil Rd&quot;]" """)
    assert folder.read("a.gml", text).arc_names == ["High St / O'Neil Rd", "", ""]


def test_gml_is_undirected_by_default_and_labels_may_repeat(folder):
    network = folder.read("a.gml", SAMPLES["a.gml"].replace("directed 1", "# no direction"))
    assert (network.reading.direction, network.node_labels) == ("undirected", ["Köln", "x", "x"])


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("*Arcslist\n1 2 3\n", [("1", "2", 1), ("1", "3", 1)]),
        ("*Matrix\n0 5 0\n0 0 6\n0 0 0\n", [("1", "2", 5), ("2", "3", 6)]),
        (
            '*arcs :1 "bus"\n% note\n1 2 5 c Blue l "x y"\n*Partition p\n*Vertices 3\n1\n2\n2\n',
            [("1", "2", 5)],
        ),
    ],
)
def test_pajeks_lists_matrices_and_projects(folder, body, expected):
    assert arcs(folder.read("a.paj", "*Network n\n*Vertices 3\n" + body)) == expected


def test_a_pajek_file_cut_before_its_arcs_is_not_an_empty_network(folder):
    assert "cut short" in folder.refusal("a.net", SAMPLES["a.net"].partition("*Arcs")[0])


@pytest.mark.parametrize(
    "document",
    [
        {"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1, "value": 5}]},
        {
            "graph": {
                "nodes": {"a": {}, "b": {}},
                "edges": [{"source": "a", "target": "b", "metadata": {"km": 5}}],
            }
        },
        {"nodes": ["a", "b"], "edges": [["a", "b", 5]]},
        [{"from": "a", "to": "b", "length": "5"}],
    ],
)
def test_other_shapes_of_json(folder, document):
    assert arcs(folder.read("a.json", json.dumps(document))) == [("a", "b", 5)]


def test_json_nested_without_end_is_an_input_error(folder):
    assert "nested" in folder.refusal("a.json", "[" * 100_000, format="json")
