"""Which column is the length, and how its numbers are read."""

import pytest

from kmva_tui.network.reading.lengths import WeightNeededError
from tests.network.reading.support import notices


def table(lengths, separator):
    return "\n".join(
        separator.join(["from", "to", "length"] if cell is None else ["a", "b", f'"{cell}"'])
        for cell in [None, *lengths]
    )


@pytest.mark.parametrize(
    "name", ["time", "Length (km)", "dist_m", "travelTime", "Shape_Leng", "COST", "value"]
)
def test_the_length_is_chosen_by_name_and_never_by_position(folder, name):
    network = folder.read("a.csv", f"from,to,line,weight_limit,speed km/h,{name}\na,b,1,2,3,4\n")
    assert (network.reading.weight, network.lengths[0]) == (name, 4)


@pytest.mark.parametrize("names", [["length", "time"], ["effort"], ["length", "length"]])
def test_doubt_about_the_column_is_put_to_the_user(folder, names):
    with pytest.raises(WeightNeededError, match="--weight") as caught:
        folder.read("a.csv", f"from,to,{','.join(names)}\na,b{',1' * len(names)}\n")
    assert len(caught.value.candidates) == len(names)


def test_a_file_without_lengths_counts_hops_and_says_so(folder):
    network = folder.read("a.csv", "from,to,capacity\na,b,900\n")
    assert (network.reading.weight, network.lengths[0]) == ("hops", 1)
    assert "'capacity'" in notices(network)


@pytest.mark.parametrize(
    "text", ["from,to,length\na,b,5 km\n", "from,to,length_km\na,b,5 km\n", "from,to,length\na,b,\n"]
)
def test_a_length_column_without_numbers_is_a_fault_not_a_reason_for_hops(folder, text):
    assert "line 2" in folder.refusal("a.csv", text)


@pytest.mark.parametrize(
    ("cells", "separator", "lengths"),
    [
        (["1,234.5", "2,000"], ",", [1234.5, 2000]),
        (["1.234,5", "2.000"], ";", [1234.5, 2000]),
        (["1 234,5", "1'000"], ";", [1234.5, 1000]),
        (["1,234", "0,5"], "\t", [1.234, 0.5]),
        (["1,234", "2"], ";", [1.234, 2]),
        (["1.234", "2"], ",", [1.234, 2]),
        (["1.234", "0.125"], ";", [1.234, 0.125]),
        (["1,5E+03", "+2", ",5"], ";", [1500, 2, 0.5]),
    ],
)
def test_the_column_settles_its_decimal_mark(folder, cells, separator, lengths):
    assert folder.read("a.csv", table(cells, separator)).lengths.tolist() == lengths


@pytest.mark.parametrize(
    ("cell", "separator", "as_point", "as_comma"), [("1,234", ",", 1234, 1.234), ("1.234", ";", 1.234, 1234)]
)
def test_a_number_with_two_readings_needs_the_users_word(folder, cell, separator, as_point, as_comma):
    text = table(["850", cell], separator)
    assert "line 3" in folder.refusal("a.csv", text, skip_invalid=True)
    assert folder.read("a.csv", text, decimal="point").lengths[1] == as_point
    assert folder.read("a.csv", text, decimal="comma").lengths[1] == as_comma


def test_geodesic_lengths_need_coordinates_at_both_ends(folder):
    assert "coordinates" in folder.refusal("a.csv", "from,to\na,b\n", weight="geodesic")
    folder.write("nodes.csv", "id,lon,lat\na,179.5,0\nb,-179.5,0\nc,,\n")
    text = "from,to\na,b\nb,c\n"
    assert "line 3: node 'c' has no coordinates" in folder.refusal("edges.csv", text, weight="geodesic")
    network = folder.read("edges.csv", text, weight="geodesic", skip_invalid=True)
    assert network.lengths.tolist() == [pytest.approx(111_319, abs=1)]
