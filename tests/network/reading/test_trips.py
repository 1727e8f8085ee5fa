import pytest

from kmva_tui.errors import InputError
from kmva_tui.network.reading.trips.tables import read_demand
from tests.network.reading.samples import SAMPLES
from tests.network.reading.test_xlsx import workbook

TNTP = """<NUMBER OF ZONES> 3
<TOTAL OD FLOW> 16.5
<END OF METADATA>

Origin \t1
    1 :  9.0;   2 :  0.0;   3 :  5.0;
Origin 2
3\t:\t2.5;
Origin 3
"""


def trips(folder, name, content, network=None):
    network = network or folder.read("a.gr", SAMPLES["a.gr"])
    demand, ids = read_demand(folder.write(name, content), network), network.node_ids
    return {
        (ids[a], ids[b]): n for a, b, n in zip(demand.origins, demand.destinations, demand.trips, strict=True)
    }


@pytest.mark.parametrize(
    "content",
    [
        TNTP,
        "origin,destination,trips\n1,3,2\n2,3,2.5\n1,3,3\n1,1,9\n1,2,0\n",
        "Morning peak\nDemand;To;From;Distance\n5;3;1;70\n2,5;3;2;80\n",
        "1 3 5\n2 3 2.5\n",
        ",1,2,3\n1,9,0,5\n2,,,2.5\n3,0,0,0\n",
        "from/to;1;2;3;Total\n1;9;0;5;14\n2;0;0;2,5;2,5\nTotal;9;0;7,5;16,5\n",
        "  1 2 3\n1 9 0 5\n2 0 0 2.5\n3 0 0 0\n",
        workbook(OD=[["O", "D", "Flow"], [1, 3, 5], [2, 3, 2.5]]),
    ],
    ids=range(8),
)
def test_every_layout_gives_each_pair_once_without_empty_or_inner_trips(folder, content):
    assert trips(folder, "od.txt", content) == {("1", "3"): 5, ("2", "3"): 2.5}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (TNTP.replace("2.5", "-2.5"), "line 8: the number of trips .*negative"),
        (TNTP.replace("3\t:", "44\t:"), "line 8: the destination zone '44' isn't in the network"),
        (TNTP.partition("Origin 2")[0], "line 2: .*cut short"),
        (TNTP.partition("\t2.5")[0], "line 8: expected"),
        ("origin,destination,trips\n1,3,many\n", "line 2: .*not a number"),
        ("origin,destination,trips\n1,3,\n", "no trips"),
        ("origin,destination,trips\n1,3,inf\n", "line 2: .*infinite"),
        ("origin,destination,car trips,bus trips\n1,3,1,2\n", "can't tell"),
        ("origin,destination,length\n1,3,1\n", "can't tell"),
        ("origin,destination,trips\n1,1,5\n", "no trips"),
        (",1,2,3\n1,9,0,5\n2,0", "line 3: .*cut short"),
    ],
)
def test_a_faulty_trip_table_is_refused_with_its_line(folder, content, cause):
    with pytest.raises(InputError, match=f"^od.txt.*{cause}") as caught:
        trips(folder, "od.txt", content)
    assert "--skip-invalid" not in str(caught.value)


def test_zones_may_be_given_by_label(folder):
    network = folder.read("a.net", SAMPLES["a.net"])
    assert trips(folder, "od.csv", ",Köln Hbf,c\nKöln Hbf,0,4\nc,0,0\n", network) == {("1", "3"): 4}


def test_gmns_zones_are_found_by_zone_id_not_by_node_id(folder):
    folder.write("node.csv", "node_id,zone_id\n1,2\n2,\n3,1\n")
    network = folder.read("link.csv", SAMPLES["link.csv"])
    assert trips(folder, "demand.csv", "o_zone_id,d_zone_id,volume\n2,1,4\n", network) == {("1", "3"): 4}
