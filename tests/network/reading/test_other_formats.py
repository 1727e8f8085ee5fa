"""SNDlib, MATSim and Pajek's relations."""

import pytest

import kmva_tui as kmva
from tests.network.reading.samples import SAMPLES
from tests.network.reading.support import arcs, notices

SNDLIB_XML = """<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0"><networkStructure>
<nodes coordinatesType="geographical">
<node id="A"><coordinates><x>0</x><y>0</y></coordinates></node>
<node id="B"><coordinates><x>1</x><y>0</y></coordinates></node></nodes>
<links><link id="L1"><source>A</source><target>B</target>
<additionalModules><addModule><capacity>40</capacity><cost>7</cost></addModule></additionalModules></link></links>
</networkStructure>
<demands><demand id="D"><source>B</source><target>A</target><demandValue>2.0</demandValue></demand></demands>
</network>"""


def test_sndlib_holds_a_network_and_its_demands(folder):
    network = folder.read("a.sndlib", SAMPLES["a.sndlib"])
    assert (network.reading.direction, network.link_ids) == ("undirected", ["L1", "L2", "L3"])
    assert kmva.rank(kmva.state_problem(network, demand="a.sndlib")).baseline == 10 * 5.5


def test_sndlib_as_xml_is_measured_on_the_globe_where_routing_is_free(folder):
    network = folder.read("a.xml", SNDLIB_XML)
    assert arcs(network) == [("A", "B", pytest.approx(111_319, abs=1))]
    assert kmva.rank(kmva.state_problem(network, demand="a.xml")).baseline == 2 * network.lengths[0]


def test_sndlib_cut_short_is_refused(folder):
    assert "cut short" in folder.refusal("a.txt", SAMPLES["a.sndlib"].partition("  L3")[0])


def test_matsim_has_modes_speeds_and_a_coordinate_system(folder):
    network = folder.read("network.xml", SAMPLES["matsim.xml"], mode="auto", weight="length/freespeed")
    assert network.lengths.tolist() == [2, float("inf"), 3]
    assert (network.projection, network.reading.direction) == ("EPSG:25832", "directed")


def test_pajek_relations_are_kept_as_a_column(folder):
    text = '*Vertices 3\n*Edges :1 "Red line"\n1 2\n*Arcs\n2: 2 3\n1: 3 1\n*Arcslist :3\n1 3\n'
    network = folder.read("a.net", text)
    assert [arc[:2] for arc in arcs(network)] == [("1", "2"), ("2", "3"), ("3", "1"), ("1", "3")]
    assert network.text_columns["relation"] == ["Red line", "2", "Red line", "3"]


def test_lengths_that_are_all_equal_are_pointed_out(folder):
    text = "from,to,time,km\na,b,2,1\nb,c,2,5\na,c,2,9\n"
    assert "--weight" in notices(folder.read("a.csv", text, weight="time"))
    assert notices(folder.read("a.csv", text, weight="km")) == ""


def test_any_name_in_osmnxs_list_finds_the_arc(folder):
    text = "u,v,length,name\na,b,1,\"['Mill Lane', 'Old Bridge']\"\nb,c,1,Old Bridge\na,c,9,Old\n"
    problem = kmva.state_problem(folder.read("a.csv", text), source="a", target="c")
    assert kmva.evaluate(problem, ["Old Bridge"]).sets == [[1, 2]]


def test_sndlibs_text_has_degrees_however_far_apart_and_says_when_it_counts_hops(folder):
    text = (
        "?SNDlib native format\nNODES (\n ny ( {} )\n uk ( {} )\n)\nLINKS (\n L1 ( ny uk ) 0 0 0 0 ( )\n)\n"
    )
    assert folder.read("a.txt", text.format("-73.94 40.67", "-0.13 51.50")).lengths == pytest.approx(
        [5584e3], rel=1e-3
    )
    assert "one hop" in folder.read("a.txt", text.format("10 20", "30 40")).reading.notices[0]
    assert "cut short" in folder.refusal("a.txt", text.format("1 2", "3 4")[:-9])


def test_a_matsim_link_is_for_cars_unless_told(folder):
    links = '<link from="1" to="2" length="1"/><link from="1" to="2" length="2" modes="car,bike"/>'
    text = f'<network><nodes><node id="1"/><node id="2"/></nodes><links>{links}</links></network>'
    assert folder.read("network.xml", text, mode="bike").lengths.tolist() == [float("inf"), 2]


def test_gmns_keeps_shapes_in_a_table_of_their_own(folder):
    folder.write("node.csv", "node_id,x_coord,y_coord\n1,0,0\n2,6,0\n")
    folder.write("geometry.csv", 'geometry_id,geometry\n7,"LINESTRING (0 0, 3 4, 6 0)"\n')
    text = "link_id,from_node_id,to_node_id,geometry_id\n1,1,2,7\n"
    assert folder.read("link.csv", text, weight="geodesic").lengths.tolist() == [10]
