"""Which way each link runs, however the file says it."""

import json
import math

import networkx as nx
import pytest

import kmva_tui as kmva
from tests.network.reading.support import darts, notices
from tests.network.reading.test_geojson import A, B, C, D, collection, line

BOTH_ALONG_AGAINST = {("a", "b", 1), ("b", "a", 1), ("b", "c", 2), ("d", "c", 3)}


def table(column, *cells):
    rows = [
        f"{ends},{length},{cell}"
        for length, (ends, cell) in enumerate(zip(["a,b", "b,c", "c,d"], cells, strict=True), 1)
    ]
    return "\n".join([f"from,to,length,{column}", *rows, ""])


@pytest.mark.parametrize(
    ("column", "cells"),
    [
        ("oneway", ("no", "yes", "-1")),
        ("oneway", ("", "True", "reverse")),
        ("ONE_WAY", ("B", "F", "T")),
        ("Oneway", ("", "FT", "TF")),
        ("ONEWAY_DIR_CODE", ("0", "1.0", "-1.0")),
        ("direction", ("0", "1", "-1")),
        ("one_way_street", ("no", "yes", "-1")),
        ("TRAFFIC_FLOW", ("B", "FT", "TF")),
        ("trafdir", ("TW", "FT", "TF")),
        ("TrafDir", ("T", "W", "A")),
        ("TRAFFICDIR", ("Both directions", "Same direction", "Opposite direction")),
        ("tags", ("", '"{""oneway"":""yes""}"', "{'oneway': '-1'}")),
        ("Dir", ("Both", "AB", "BA")),
        *((name, ("0", "1", "-1")) for name in ("traffic_di", "flow_direc", "DIRECTIONO", "linkdir", "FLOW")),
        ("highway,direction", ("primary,", "primary,1", "primary,-1")),
        ("highway,direction", ("primary,B", "primary,FT", "primary,TF")),
        ("highway,direction", ("primary,both", "primary,forward", "primary,backward")),
        ("highway,oneway,oneway:motor_vehicle", ("primary,no,", "primary,no,yes", "primary,,-1")),
        ("DIR_TRAVEL", ("B", "F", "T")),
        ("other_tags", ("", '"""oneway""=>""yes"""', '"""lanes""=>""2"",""oneway""=>""-1"""')),
    ],
)
def test_the_usual_spellings(folder, column, cells):
    network = folder.read("a.csv", table(column, *cells))
    assert darts(network) == BOTH_ALONG_AGAINST
    assert "mixed by" in str(network.reading)


@pytest.mark.parametrize("name", ["a.graphml", "a.gml", "a.json"])
def test_graph_formats_follow_the_column_too(folder, name):
    graph = nx.DiGraph()
    for length, (tail, head, oneway) in enumerate([("a", "b", "no"), ("b", "c", "yes"), ("c", "d", "-1")], 1):
        graph.add_edge(tail, head, length=length, oneway=oneway)
    texts = {
        "a.graphml": "\n".join(nx.generate_graphml(graph)),
        "a.gml": "\n".join(nx.generate_gml(graph)),
        "a.json": json.dumps(nx.node_link_data(graph, edges="edges")),
    }
    network = folder.read(name, texts[name])
    assert (network.undirected.tolist(), network.tails[2]) == ([True, False, False], 3)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (table("oneway", "F", "T", "F"), "--direction oneway"),
        (table("direction", "1", "2", "3"), "line 3: 'direction' might be the direction"),
        (table("oneway", "yes", "no", "sometimes"), "'sometimes'"),
        (table("oneway,dir", "yes,1", "no,1", "no,0"), "line 3: 'oneway', 'dir' disagree"),
        (table("dir", "0", "1", "1-"), "'1-'"),
        (table("dir", "0", "1", "99"), "'99'"),
        ("from,to,time,direction\na,b,3,0\nb,c,4,0\nc,b,5,1\n", "a row of its own"),
        ("from,to,time,direction\na,b,3,forward\nb,a,3,backward\n", "a row of its own"),
        ("from,to,time_ab,time_ba\na,b,2,0\n", "free or closed"),
    ],
)
def test_what_cant_be_settled_is_refused_by_name_unless_the_user_settles_it(folder, text, named):
    assert named in folder.refusal("a.csv", text)
    assert folder.read("a.csv", text, direction="none").reading.direction == "directed"
    assert folder.read("a.csv", text, directed=False).reading.direction == "undirected"


def test_direction_names_any_column_and_settles_f_and_t(folder):
    assert darts(folder.read("a.csv", table("code", "0", "1", "-1"), direction="code")) == BOTH_ALONG_AGAINST
    assert "give --direction code" in notices(folder.read("a.csv", table("code", "0", "1", "-1")))
    assert not notices(folder.read("a.csv", table("layer", "0", "1", "-1")))
    assert (
        darts(folder.read("a.csv", table("oneway", "", "F", "T"), direction="oneway")) == BOTH_ALONG_AGAINST
    )
    assert folder.read("a.csv", table("oneway", "f", "t", "f")).undirected.tolist() == [True, False, True]
    assert "leave out --direction" in folder.refusal(
        "a.csv", table("d", 0, 0, 0), direction="d", directed=True
    )


@pytest.mark.parametrize(("column", "cells"), [("direction", ("NB", "SB", "East")), ("dir", (90, 180, 0))])
def test_headings_are_no_directions_and_that_is_said(folder, column, cells):
    network = folder.read("a.csv", table(column, *cells))
    assert (network.reading.direction, "wasn't applied" in notices(network)) == ("directed", True)


def test_gmns_dir_flag_is_about_the_shape(folder):
    folder.write("node.csv", "node_id,x_coord,y_coord\n1,0,0\n2,5,0\n")
    text = (
        'link_id,from_node_id,to_node_id,dir_flag,length,geometry\n1,1,2,-1,7,"LINESTRING (5 0, 2 2, 0 0)"\n'
    )
    network = folder.read("link.csv", text)
    assert (darts(network), network.shapes[0].tolist()) == ({("1", "2", 7)}, [[0, 0], [2, 2], [5, 0]])


@pytest.mark.parametrize("weight", [None, "time", "time_ab"])
@pytest.mark.parametrize("header", ["time_ab,time_ba", "AB_TIME,BA_TIME", "FT_Time,TF_Time"])
def test_a_pair_of_lengths_makes_one_link_with_two(folder, header, weight):
    weight = header.split(",")[0] if weight == "time_ab" else weight
    network = folder.read("a.csv", f"a_node,b_node,{header}\na,b,2,7\nb,c,3,\nc,d,,4\n", weight=weight)
    assert darts(network) == {("a", "b", 2), ("b", "a", 7), ("b", "c", 3), ("d", "c", 4)}
    problem = kmva.state_problem(network, source="b", target="a", k=1, delay=10)
    assert (kmva.solve(problem).sets, kmva.solve(problem).distance) == ([[1]], 17)


def test_a_two_way_link_needs_both_of_its_lengths(folder):
    text = "a_node,b_node,direction,time_ab,time_ba\na,b,1,2,\nb,c,0,3,\n"
    assert "line 3: the length in 'time_ba' is blank" in folder.refusal("a.csv", text)


@pytest.mark.parametrize(("weight", "lengths"), [("cost", (1, 5, 2, 3)), ("km", (9, 9, 8, 7))])
def test_negative_costs_mean_what_they_do_to_pgrouting(folder, weight, lengths):
    text = "source,target,cost,reverse_cost,km\na,b,1,5,9\nb,c,2,-2,8\nc,d,-1,3,7\nd,e,-1,-1,6\n"
    network = folder.read("a.csv", text, weight=weight)
    assert darts(network) == set(zip("abbd", "bacc", lengths, strict=True))
    assert network.lengths[3] == math.inf
    assert "negative cost" in notices(folder.read("a.csv", "source,target,cost\na,b,1\nb,c,-1\n"))


def test_roundabouts_and_motorways_are_one_way_unless_told(folder):
    features = [line(A, B, junction="roundabout"), line(B, C, highway="motorway")]
    features += [line(C, D, junction="roundabout", oneway="no"), line(D, [11, -1], A, highway="primary")]
    assert folder.read("a.geojson", collection(*features)).undirected.tolist() == [False, False, True, True]


def test_a_street_listed_once_each_way_can_be_vital(folder):
    streets = [((A, B), 1), ((B, C), 2), ((A, [10, 1], C), 9)]
    drawn = [
        line(*points[::way], length=length, oneway=False) for points, length in streets for way in (1, -1)
    ]
    rows = "".join(f"{a},{b},{n},no\n{b},{a},{n},no\n" for a, b, n in [(1, 2, 1), (2, 3, 2), (1, 3, 9)])
    networks = [
        folder.read("a.geojson", collection(*drawn)),
        folder.read("a.csv", f"u,v,length,oneway\n{rows}"),
    ]
    networks.append(folder.read("a.csv", f"u,v,length,lit\n{rows}", directed=False))
    for network in networks:
        assert network.arc_count == 6
        assert kmva.solve(kmva.state_problem(network, source=1, target=3, k=1)).increase == 6


def test_two_different_roads_between_the_same_junctions_stay_two_way(folder):
    network = folder.read("a.geojson", collection(line(A, [11, 1], D), line(D, [11, -1], A)))
    assert network.undirected.tolist() == [True, True]
    assert "on each other" in notices(folder.read("a.geojson", collection(line(A, B), line(A, B))))


def test_an_undirected_graph_needs_from_and_to_for_its_one_way_streets():
    graph = nx.Graph()
    graph.add_edge("a", "b", length=1, oneway=True)
    with pytest.raises(kmva.InputError, match="undirected"):
        kmva.read_network(graph)
    graph.edges["a", "b"].update({"from": "b", "to": "a"})
    assert darts(kmva.read_network(graph)) == {("b", "a", 1)}


@pytest.mark.parametrize(
    "pair",
    [
        "AM_AB_Time,AM_BA_Time",
        "Time_AB_AM,Time_BA_AM",
        "ABTIME,BATIME",
        "cost,rcost",
        "time,reverse_ti",
        "LENGTH,R_LENGTH",
        "length,reverse_cost",
    ],
)
def test_a_pair_is_known_wherever_its_marks_stand(folder, pair):
    assert darts(folder.read("a.csv", f"from,to,{pair}\na,b,3,40\n")) == {("a", "b", 3), ("b", "a", 40)}


def test_a_pair_whose_marks_were_cut_off_is_pointed_out(folder):
    assert "travel_t_1" in notices(
        folder.read("a.csv", "u,v,travel_tim,travel_t_1\na,b,3,4\n", weight="travel_tim")
    )


@pytest.mark.parametrize("closed", ["1000000", "inf"])
def test_a_prohibitive_cost_closes_its_direction(folder, closed):
    text = f"source,target,km,cost,reverse_cost\na,b,2,0.04,{closed}\nb,c,3,{closed},0.05\n"
    assert darts(folder.read("a.csv", text, weight="km")) == {("a", "b", 2), ("c", "b", 3)}


def test_an_amount_is_no_direction_whatever_it_is_called(folder):
    assert darts(
        folder.read("a.csv", "from,to,one_way_time,one_way_fare\na,b,3,120\n", weight="one_way_time")
    ) == {("a", "b", 3)}


def test_only_the_tag_oneway_counts_among_openstreetmaps(folder):
    others = {"traffic_signals:direction": "forward", "oneway:hgv": "yes", "oneway_bic": "no", "length": 12}
    features = [line(A, B, highway="primary", **others), line(B, C, highway="steps", direction="forward")]
    features += [line(C, D, highway="primary", junction="roundabout", direction="clockwise")]
    features += [line(D, [13, 0], highway="primary", oneway="yes;no")]
    network = folder.read("a.geojson", collection(*features))
    assert (network.undirected.tolist(), "'yes;no'" in notices(network)) == ([True, True, False, True], True)


def test_reverse_costs_that_were_cut_to_the_same_letters_go_by_their_order(folder):
    text = "source,target,cost,reverse_co,cost_s,reverse__1\na,b,1,2,10,25\n"
    assert darts(folder.read("a.csv", text, weight="cost_s")) == {("a", "b", 10), ("b", "a", 25)}


def test_a_pair_of_speeds_gives_directions_and_a_pair_of_delays_doesnt(folder):
    text = "a,b,length,speed_ab,speed_ba\na,b,10,10,5\nb,c,10,2,\n"
    assert darts(folder.read("a.csv", text, weight="length/speed")) == {
        ("a", "b", 1),
        ("b", "a", 2),
        ("b", "c", 5),
    }
    text = "a,b,delay_ab,delay_ba,time_ab,time_ba,length\na,b,3,,1,1,7\n"
    assert darts(folder.read("a.csv", text, weight="length")) == {("a", "b", 7), ("b", "a", 7)}


def test_a_direction_without_a_transport_system_is_closed_as_in_visum(folder):
    text = 'FROMNODENO,TONODENO,LENGTH,TSYSSET,R_TSYSSET,R_LENGTH\n1,2,3,C,,3\n2,3,4,W,"C,W",5\n'
    assert darts(folder.read("a.csv", text)) == {("1", "2", 3), ("2", "3", 4), ("3", "2", 5)}
    assert darts(folder.read("a.csv", text, mode="auto")) == {("1", "2", 3), ("3", "2", 5)}


def test_tags_that_a_shapefile_cut_short_are_pointed_out(folder):
    tags = f'"lit"=>"no","note"=>"{"x" * 250}","oneway"=>"yes"'[:254]
    assert "cut 'other_tags' short" in notices(
        folder.read("a.geojson", collection(line(A, B, other_tags=tags)))
    )
