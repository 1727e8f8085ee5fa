"""Delimited text: separators, headers, comments, names and directions."""

import pytest

from tests.network.reading.support import arcs, notices

ROADS = [("a", "b", 1.5), ("b", "c", 2)]


@pytest.mark.parametrize(
    "text",
    [
        "FROM;TO;LENGTH\na;b;1,5\nb;c;2\n",
        "sep=;\nfrom;to;length\na;b;1.5\nb;c;2\n",
        "from\tto\tlength (m)\na\tb\t1,5\nb\tc\t2\n",
        "from\tto\tlength\na\t\tb\t1.5\nb\t\tc\t2\n",
        "from | to | length\na | b | 1.5\nb | c | 2\n",
        "from  to  length (km)\na     b   1.5 # a bridge\nb     c   2\n",
        '"from" , "to" , "length"\n "a" , "b" , "1,5" \nb,c,2',
        "Roads, as of 2026\n\n,,\nfrom,to,length\na,b,1.5\n,,\nb,c,2\n\n",
        "Year,2026,\nfrom,to,length\na,b,1.5\nb,c,2\n",
        ",from,to,length,\n,a,b,1.5,\n,b,c,2,\n",
        ",from,to,length\n0,a,b,1.5\n1,b,c,2\n",
        '"from" "to" "length"\n"1" "a" "b" 1.5\n"2" "b" "c" 2\n',
        '# a 5" gauge, "mostly\nfrom,to,length\na,b,1.5\n# closed\nb,c,2\n',
        "from,to,length\na,b,1.5\nfrom,to,length\nb,c,2\n",
        'length,note,to,from\n1.5,"two\nlines",b,a\n2,,c,b\n',
        "from,to,length,note\na,b,1.5\nb,c,2,steep\n",
        "# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\tlanes\tcost\na\tb\t7\t1.5\nb\tc\t7\t2\n",
        "# u v lanes weight\na b 7 1.5\nb c 7 2\n",
        "# roads from a to c\na b 1.5\nb c 2\n",
        "% asym weighted\n% 2 3 3\na b 1.5\nb c 2\n",
        "a,b,1.5\nb,c,2\n",
        "a,b,1.5,\nb,c,2,\n",
        "a b 1,5\nb c 2,0\n",
        "a;b;1,5\nb;c;2\n",
        "Roads\na,b,1.5\nb,c,2\n",
        "Roads of the old town\na b 1.5\nb c 2\n",
        "from,to,length\na,b,1.5\nb,c,2\nTotal,,3.5\n\nSource: our survey\n",
        "Ort,Nachbar,Länge\na,b,1.5\nb,c,2\n",
    ],
)
def test_layouts_that_people_use_give_the_same_arcs(folder, text):
    network = folder.read("a.txt", text)
    assert (arcs(network), network.reading.direction) == (ROADS, "directed")


@pytest.mark.parametrize(
    "ends",
    [
        "Source,Target",
        "u,v",
        "A,B",
        "A_NODE,B_NODE",
        "FNODE_,TNODE_",
        "station1,station2",
        "from_stop_id,to_stop_id",
        "StartNodeID,EndNodeID",
        "Origin Airport,Destination Airport",
        ":START_ID,:END_ID",
        "von,nach",
    ],
)
def test_the_ends_are_found_by_name_wherever_they_stand(folder, ends):
    tail, head = ends.split(",")
    text = f"start_time,end_time,x1,x2,{head},length,{tail}\n8,9,0,0,b,1.5,a\n8,9,0,0,c,2,b\n"
    assert arcs(folder.read("a.csv", text)) == ROADS


@pytest.mark.parametrize(
    "header", ["zone1,zone2,from,to", "start,end,from_stop,to_stop", "from,to,u,v", "a,b,source,target"]
)
def test_of_two_pairs_of_ends_the_likelier_is_taken_and_the_other_mentioned(folder, header):
    network = folder.read("a.csv", f"{header},length\n8,9,x,y,1\n")
    assert arcs(network) == [("x", "y", 1)]
    assert "--from-column" in notices(network)


def test_a_title_as_wide_as_the_rows_is_not_an_arc(folder):
    network = folder.read("a.txt", "Roads in 2026\n1 2 5\n2 3 5\n3 4 5\n")
    assert network.arc_count == 3
    assert "line 1" in notices(network)


def test_options_name_any_columns_and_a_miss_lists_them(folder):
    text = "Survey\nroad,here,there,effort\nr1,a,b,1.5\nr2,b,c,2\n"
    assert "--from-column" in folder.refusal("a.csv", text)
    assert arcs(folder.read("a.csv", text, from_column="HERE", to_column="there", weight="effort")) == ROADS
    assert "Did you mean 'there'" in folder.refusal("a.csv", text, from_column="here", to_column="theer")


def test_columns_without_a_header_go_by_number(folder):
    text = "7 a b 1.5\n8 b c 2\n"
    assert arcs(folder.read("a.txt", text, from_column="2", to_column="3", weight="4")) == ROADS
    assert "'column 3' or 'column 4'" in folder.refusal("a.txt", "a b 7 1.5\nb c 7 2\n")


@pytest.mark.parametrize(
    "text",
    [
        "a b 1\nc d 2\n",
        "s a\na t\ns t\n",
        "source x 1\nx target 2\nsource target 4\n",
        "1 2\n3 4\n",
        "x y\na b\np q\n",
        "u v 1\n",
    ],
)
def test_nodes_named_like_columns_are_not_taken_for_a_header(folder, text):
    assert folder.read("a.txt", text).arc_count == text.count("\n")


def test_a_header_holds_even_if_nodes_share_its_names(folder):
    assert folder.read("a.csv", "source,target,lanes\nsource,x,1\nx,target,2\n").arc_count == 2


def test_spaces_in_names_do_not_outvote_tabs(folder):
    assert arcs(folder.read("a.tsv", "Den Haag\tLe Havre\t5\n")) == [("Den Haag", "Le Havre", 5)]


def test_node_names_stay_text(folder):
    network = folder.read("a.csv", 'from,to\n007,7\nNA,null\n1e3,1.50\n"Den Haag, CS",Ko\u0308ln\nKöln,7\n')
    assert list(network.node_ids) == ["007", "7", "NA", "null", "1e3", "1.50", "Den Haag, CS", "Köln"]


def test_a_column_of_ids_written_as_floats_does_not_double_the_nodes(folder):
    assert list(folder.read("a.csv", "from,to\n1,2.0\n2,3.0\n").node_ids) == ["1", "2", "3"]


def test_names_that_differ_only_in_case_stay_apart_with_a_notice(folder):
    assert "'Bonn' and 'BONN'" in notices(folder.read("a.csv", "from,to\nUlm,Bonn\nBONN,Kiel\n"))


def test_a_name_may_begin_like_a_comment_and_a_row_commented_out_is_reported(folder):
    assert folder.read("a.csv", "from,to,length\n#1,#2,5\n#2,#3,6\n").arc_count == 2
    assert folder.read("a.csv", "#,from,to,length\n1,a,b,5\n").arc_count == 1
    network = folder.read("a.csv", "from,to,length\n#a,b,5\nb,c,6\n")
    assert network.arc_count == 1
    assert "line 2" in notices(network)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from,to,length\na,b,1\nb,c,2,5\n", "line 3: expected 3 fields"),
        ("from,to,length\na,b,1\n,c,2\n", "line 3: one end of the arc is blank"),
        ("from,to,length\na,b,1\nb,c,\n", "line 3: the length is blank"),
        ("from,to,length\na,b,1\nb,c,1_0\n", "line 3: the length is not a number"),
        ('from,to,length\na,b,1\n"b,c,2\nc,d,3\n', "line 3: a quote isn't closed"),
        ("from,to,length,lanes\na,b,10,2\nb,c,1", "line 3: the last row lacks fields"),
        ("a b\nb c 2\nc d 3\n", "line 1: expected 3 fields"),
        ("a b 1\nb c 2\nDen Haag c 3\n", "line 3: expected 3 fields"),
        ("Den Haag c 3\na b 1\nb c 2\n", "line 1: expected 3 fields"),
        ("a b x\nb c 2\nc d 3\n", "line 1: the length in 'column 3' is not a number"),
        (",A,B,C\nA,0,5,2\nB,5,0,1\nC,2,1,0\n", "matrix"),
        ("from,to,length\n", "no arcs"),
        ("Dear reader,\nthis is a letter.\n", "a.txt"),
    ],
)
def test_a_row_that_cannot_be_trusted_is_refused(folder, text, cause):
    assert cause in folder.refusal("a.txt", text)


def test_ids_and_names_stay_with_their_arcs_when_rows_are_skipped(folder):
    text = "Link ID,Street,from,to,length,toll\n07,High,a,b,1,\n08,Low,b,c,,3\n09,Mill,a,c,2,4\n"
    network = folder.read("a.csv", text, skip_invalid=True)
    assert (network.link_ids, network.arc_names, network.columns["toll"][1]) == (
        ["07", "09"],
        ["High", "Mill"],
        4,
    )


def test_gephis_type_column_gives_the_direction(folder):
    network = folder.read("a.csv", "Source,Target,Type\na,b,Undirected\nb,c,Directed\n")
    assert network.undirected.tolist() == [True, False]


@pytest.mark.parametrize("units", [",,km", "-,-,[min]", "id,id,(m)"])
def test_a_row_of_units_under_the_header_is_no_link(folder, units):
    assert arcs(folder.read("a.csv", f"from,to,length\n{units}\nm,h,2\n")) == [("m", "h", 2)]


@pytest.mark.parametrize(
    ("rows", "nodes"),
    [("1,2\n2.0,3.0", ["1", "2", "3"]), ("1.0,2.0", ["1.0", "2.0"]), ("a,2\n2.0,1.0", ["a", "2", "1.0"])],
)
def test_an_id_saved_as_a_float_is_the_same_node(folder, rows, nodes):
    network = folder.read("a.csv", f"from,to\n{rows}\n")
    assert network.node_ids == nodes
    assert network.find_node("2") == network.find_node("2.0") == 1


def test_headers_cut_to_ten_letters_are_known(folder):
    text = "link_id,from_node_,to_node_id,length,allowed_us\n1,a,b,2,walk\n2,a,b,3,auto\n"
    network = folder.read("link.csv", text, mode="auto")
    assert (network.reading.format, network.lengths.tolist()) == ("gmns", [float("inf"), 3])


def test_a_table_of_nodes_beside_the_links_gives_labels_and_coordinates(folder):
    folder.write("tube.stations.csv", "id,latitude,longitude,name\n2,51.5,-0.1,Bank\n1,51.6,-0.2,Oval\n")
    network = folder.read("tube.connections.csv", "station1,station2,line,time\n1,2,9,3\n")
    assert (network.node_labels, network.coordinates[0].tolist()) == (["Oval", "Bank"], [-0.2, 51.6])


def test_gmns_has_a_direction_per_row_and_blank_means_directed(folder):
    folder.write("node.csv", "node_id,name,x_coord,y_coord\n1,Depot,500000,4000000\n2,,500300,4000400\n")
    text = "link_id,from_node_id,to_node_id,directed,length,vdf_fftt\n1 2,1,2,FALSE,5,1\n2 1,2,1,,5,1\n"
    network = folder.read("link.csv", text)
    assert (network.reading.format, network.reading.weight) == ("gmns", "length")
    assert (network.undirected.tolist(), network.link_ids) == ([True, False], ["1 2", "2 1"])
    assert folder.read("link.csv", text, weight="geodesic").lengths.tolist() == [500, 500]
    assert "line 2" in folder.refusal("link.csv", text.replace("FALSE", "maybe"))


def test_a_table_without_ways_back_gets_a_notice_until_its_direction_is_given(folder):
    there = "".join(f"n{node},n{node + 1},{node}\n" for node in range(9))
    back = "".join(f"n{node + 1},n{node},1\n" for node in range(9))
    assert "--undirected" in notices(folder.read("a.csv", f"from,to,length\n{there}"))
    assert not notices(folder.read("a.csv", f"from,to,length\n{there}", directed=True))
    assert not notices(folder.read("a.csv", f"from,to,length\n{there}{back}"))
