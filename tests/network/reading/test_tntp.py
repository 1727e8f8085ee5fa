import math

import pytest

from tests.network.reading.samples import SAMPLES
from tests.network.reading.support import arcs

HEADER = "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\t;\n"


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "\t1\t2\t900\t70\t4\t0.15\t;\n",
        HEADER + "\t1\t2\t900\t70\t4\t0.15;\n",
        HEADER + " \t1  \t\t2 \t900\t70\t\t4\t0.15\t\n",
        HEADER + "\t1\t2\t900\t70\t4\t0.15\t3\t;\n",
        HEADER + "\t1\t2\t\t70\t4\t0.15\t;\n",
        HEADER + "\t1\t2\t900\t70\t4\t0.15\t; ~ a bridge\n~\t7\t8\t900\t70\t4\t0.15\t;\n",
        "~ Init node Term node Capacity (veh/h) Length (ft) Free Flow Time (min) B ;\n1 2 900 70 4 0.15 ;\n",
        "~\tTail\tHead\tfftt(min)\tlength (miles)\n1\t2\t4\t70\n",
        "~from  to  capacity  length  ftime(min)  B\n1 2 900 70 4 0.15\n",
        "~ roads from north to south\n1 2 900 70 4 0.15 4 0 0 1 ;\n",
        "from\tto\tlength\tfftt\n1\t2\t70\t4\n",
        "~\tinit_node\tterm_node\tname\tlength\tfree_flow_time\n\t1\t2\tHigh St\t70\t4\t;\n",
    ],
)
def test_headers_semicolons_and_padding_vary_without_shifting_the_columns(folder, text):
    network = folder.read("a.tntp", "<NUMBER OF LINKS> 1\n<END OF METADATA>\n" + text)
    assert arcs(network) == [("1", "2", 4)]
    assert folder.read("a.tntp", text, weight="length").lengths.tolist() == [70]


@pytest.mark.parametrize(
    "row", ["\t2\t3\t900\t70\t\t0.15\t;", "\t\t3\t900\t70\t4\t0.15\t;", "2 3 900 4 0.15 ;", "\t2\t3\t9"]
)
def test_a_missing_field_is_refused_rather_than_filled_from_the_next(folder, row):
    good = "\t1\t2\t900\t70\t4\t0.15\t;\n"
    assert "line 4" in folder.refusal("a.tntp", HEADER + good * 2 + row)


def test_an_infinite_time_keeps_its_arc_number(folder):
    assert folder.read("a.tntp", SAMPLES["a.tntp"].replace("1.5", "inf")).lengths.tolist() == [4, math.inf, 9]


def test_nodes_below_the_first_through_node_are_zones(folder):
    assert folder.read("a.tntp", SAMPLES["a.tntp"]).zones.tolist() == [True, False, False]
    assert folder.read("a.tntp", SAMPLES["a.tntp"].replace("NODE> 2", "NODE> 1")).zones is None


def test_node_ids_may_be_sparse_and_fewer_than_declared(folder):
    network = folder.read("a.tntp", "<NUMBER OF ZONES> 9\n<NUMBER OF NODES> 9\n3000000000 70 1 1 1 ;\n")
    assert list(network.node_ids) == ["70", "3000000000"]


def test_a_file_with_fewer_links_than_declared_is_refused(folder):
    assert "cut short" in folder.refusal("a.tntp", SAMPLES["a.tntp"].replace("LINKS> 3", "LINKS> 4"))


@pytest.mark.parametrize(("net", "node"), [("X_net.tntp", "X_node.tntp"), ("X_Net.txt", "x_Nodes.txt")])
@pytest.mark.parametrize("header", ["Node\tX\tY\t;\n", ""])
def test_the_node_file_is_found_beside_the_network(folder, net, node, header):
    folder.write(node, header + "2\t11.5\t \t48.1\t;\n1\t11.6\t48.2;\n3 11.7 48.3\n")
    network = folder.read(net, SAMPLES["a.tntp"])
    assert network.coordinates.tolist() == [[11.6, 48.2], [11.5, 48.1], [11.7, 48.3]]
    assert network.geographic


def test_a_trips_file_given_as_the_network_points_to_demand(folder):
    assert "--demand" in folder.refusal("a_trips.tntp", "<NUMBER OF ZONES> 2\nOrigin 1\n2 : 5;\n")


def test_a_node_file_given_as_the_network_points_to_the_links(folder):
    assert "_net file" in folder.refusal("a_node.tntp", "Node\tX\tY\t;\n1\t5\t7\t;\n2\t7\t5\t;\n")
    assert "file of links" in folder.refusal("node.csv", "node_id,x_coord,y_coord\n1,5,7\n2,7,5\n")
