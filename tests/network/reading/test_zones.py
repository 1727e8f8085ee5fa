"""Trip tables name zones in the same way, whatever their form."""

import h5py
import numpy as np
import pytest

import kmva_tui as kmva
from kmva_tui.network import archive
from kmva_tui.network.reading.trips.tables import read_demand

LINKS = "link_id,from_node_id,to_node_id,directed,length\n1,1,2,0,1\n2,2,3,0,1\n3,3,4,0,1\n4,1,4,0,9\n"
ZONES = "node_id,zone_id\n1,\n2,1\n3,\n4,2.0\n"


def trips(folder, table, nodes=ZONES):
    folder.write("node.csv", nodes)
    network = folder.read("link.csv", LINKS)
    demand = read_demand(folder.write("od.csv", table) if isinstance(table, str) else table, network)
    ids = [*network.node_ids, *(tuple(network.node_ids[at] for at in area.nodes) for area in demand.areas)]
    return {
        (ids[a], ids[b]): n for a, b, n in zip(demand.origins, demand.destinations, demand.trips, strict=True)
    }


def omx(folder, matrices, **lookups):
    with h5py.File(path := folder.path / "od.omx", "w") as file:
        for group, members in ("data", matrices), ("lookup", lookups):
            for name, values in members.items():
                file[f"{group}/{name}"] = values
    return path


@pytest.mark.parametrize(
    "table",
    [
        "o_zone_id,d_zone_id,volume\n1,2,5\n2,1,\n1,1,NA\n",
        "origin,destination,trips\n1.0,2.0,5\nTotal,,5\n",
        "zone_id,1,2\n1,3,5\n2,,0\n",
        "origin,1,2,\n1,3,5,\n2,,0,\n",
        "origin,1.0,2.0,All\n1,0,5,5\n2,0,0,0\nAll,0,5,5\n",
        "Row Labels,1,2,Grand Total\n1,,5,5\nGrand Total,,5,5\n",
        "zone,1,2,Productions\n1,0,5,5\n2,0,0,0\nAttractions,0,5,5\n",
        ",1,2,\n1,0,5,5\n2,0,0,0\n,0,5,5\n",
        "to\\from,1,2\n1,0,0\n2,5,0\n",
        "origin,1,2\ndestination,,\n1,0,0\n2,5,0\n",
        "destination,1,2\norigin,,\n1,0,5\n2,0,0\n",
        "origin,destination,mode,trips\n1,2,car,3\n1,2,bus,2\n1,2,All,5\n",
        "origin,destination,mode,trips\n1,2,All,5\n",
        "<NUMBER OF ZONES> 2\nOrigin 1\n2 : 5;\n",
    ],
)
def test_lists_and_matrices_go_by_zone_id(folder, table):
    assert trips(folder, table) == {("2", "4"): 5}


def test_so_does_an_omx_file_by_its_lookup(folder):
    assert trips(folder, omx(folder, {"cars": [[0, 0], [5, 0]]}, taz=[2, 1], area=[7, 7])) == {("2", "4"): 5}
    path = omx(folder, {"am": [[0, 5], [np.nan, 0]], "pm": [[0, 0], [6, 0]]})
    assert trips(folder, path.with_name("od.omx#am")) == {("2", "4"): 5}
    with pytest.raises(kmva.InputError, match=r"several matrices.*od\.omx#am"):
        trips(folder, path)


def test_an_omx_file_that_is_cut_short_huge_or_elsewhere_is_refused(folder):
    def refused(path, cause):
        with pytest.raises(kmva.InputError, match=cause):
            trips(folder, path)

    whole = omx(folder, {"cars": np.ones((2, 2))}).read_bytes()
    refused(folder.write("cut.omx", whole[:900]), "cut short")
    other = folder.write("other.omx", whole)
    refused(omx(folder, {"cars": h5py.ExternalLink(str(other), "/data/cars")}), "no matrix of its own")
    for options, cause in (
        ({"shape": (2, 2), "external": str(other)}, "another file"),
        ({"shape": (10**6, 10**6), "chunks": (9, 9)}, "limit"),
    ):
        with h5py.File(path := folder.path / "od.omx", "w") as file:
            file.create_dataset("data/cars", dtype="f8", **options)
        refused(path, cause)


def test_headings_can_say_nodes_and_a_doubt_is_said_and_stored(folder):
    assert trips(folder, "from_node,to_node,trips\n1,2,5\n") == {("1", "2"): 5}
    assert trips(folder, "origin,destination,trips\n1,3,5\n") == {("1", "3"): 5}
    folder.write("od.csv", "origin,destination,trips\n1,2,5\n")
    problem = kmva.state_problem("link.csv", demand="od.csv")
    assert "read as zone ids" in problem.notices[0]
    assert archive.unpack_demand(archive.pack(problem.demand)).notices == tuple(problem.notices)


def test_a_zone_of_several_nodes_is_its_centroid_or_else_all_of_them(folder):
    table = "o_zone_id,d_zone_id,volume\nA,B,5\n"
    assert trips(folder, table, "node_id,zone_id,is_centroid\n1,A,0\n2,A,1\n3,,0\n4,B,0\n") == {("2", "4"): 5}
    assert trips(folder, table, "node_id,zone_id\n1,A\n2,A\n3,\n4,B\n") == {(("1", "2"), "4"): 5}


def test_centroids_numbered_as_their_zones_stand_for_them_with_the_stations_on_the_edge(folder):
    folder.write("node.csv", "node_id,zone_id\n" + "".join(f"{node},{node % 6}\n" for node in range(1, 9)))
    network = folder.read(
        "link.csv", "link_id,from_node_id,to_node_id\n" + "".join(f"{n},{n},{n + 1}\n" for n in range(1, 8))
    )
    demand = read_demand(folder.write("od.csv", "orig_taz,dest_taz,total\n1,2,1\n3,4,1\n5,6,1\n"), network)
    assert demand.destinations.tolist() == [1, 3, 5]


@pytest.mark.parametrize(
    "nodes",
    [
        "node_id,node_type\n1,\n2,Centroid\n3,\n4,\n",
        "node_id,is_centroid\n1,0\n2,True\n3,0\n4,0\n",
        "ID,Centroid\n1,\n2,27\n3,\n4,\n",
    ],
)
def test_routes_never_pass_through_a_centroid(folder, nodes):
    folder.write("node.csv", nodes)
    network = folder.read("link.csv", LINKS)
    baselines = [kmva.rank(kmva.state_problem(network, source=1, target=end)).baseline for end in (2, 4)]
    assert baselines == [1, 9]


def test_zones_that_all_exist_go_by_zone_even_where_most_are_their_own_nodes(folder):
    table = "o_zone_id,d_zone_id,volume\n1,2,5\n"
    assert trips(folder, table, "node_id,zone_id,is_centroid\n1,1,0\n2,2,0\n3,1,1\n4,2,1\n") == {
        ("3", "4"): 5
    }
    assert trips(folder, table, "node_id,zone_id\n1,1\n2,\n3,\n4,2\n") == {("1", "4"): 5}


def test_a_node_that_has_its_zones_number_by_chance_is_no_centroid(folder):
    nodes = "node_id,zone_id\n1,1\n2,1\n3,\n4,7\n"
    assert trips(folder, "o_zone_id,d_zone_id,volume\n1,7,5\n", nodes) == {(("1", "2"), "4"): 5}


def test_a_lookup_numbers_the_zones_only_if_it_can(folder):
    matrix = {"cars": [[0, 5], [0, 0]]}
    assert trips(folder, omx(folder, matrix, district=[2, 2])) == {("2", "4"): 5}
    assert trips(folder, omx(folder, matrix, taz=[[2], [1]])) == {("4", "2"): 5}
    with_totals = {"cars": [[0, 5, 5], [0, 0, 0], [0, 5, 5]]}
    assert trips(folder, omx(folder, with_totals, taz=[b"1", b"2", b"Total"])) == {("2", "4"): 5}
    with pytest.raises(kmva.InputError, match="one zone for each"):
        trips(folder, omx(folder, matrix, taz=[3, 2, 1]))


def test_a_corner_that_could_head_the_rows_or_the_columns_is_refused(folder):
    with pytest.raises(kmva.InputError, match="rows or the columns"):
        trips(folder, "destination,1,2\n1,0,0\n2,5,0\n")
