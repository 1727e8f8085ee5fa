import pytest


def rows(output):
    return [line.split(",") for line in output.splitlines()[1:]]


def test_a_layered_grid_has_the_arcs_of_its_family(kmva):
    ends = {(tail, head) for tail, head, *_ in rows(kmva("generate", "layered", 3, 5, 9, 1).out)}
    assert {head for tail, head in ends if tail == "s"} == {"0_0", "1_0", "2_0"}
    assert {tail for tail, head in ends if head == "t"} == {"0_2", "1_2", "2_2"}
    assert {head for tail, head in ends if tail == "1_0"} == {"0_1", "1_1", "2_1"}
    assert {head for tail, head in ends if tail == "1_1"} == {"0_1", "2_1", "0_2", "1_2", "2_2"}
    assert len(ends) == 6 + 2 * 7 + 4


def test_a_lattice_runs_right_and_down_between_its_corners(kmva):
    assert [row[:2] for row in rows(kmva("generate", "lattice", 2, 7).out)] == [
        ["s", "0_1"],
        ["s", "1_0"],
        ["0_1", "t"],
        ["1_0", "t"],
    ]


def test_lengths_and_delays_fill_their_own_ranges(kmva):
    drawn = rows(kmva("generate", "layered", 10, 3, 5, 2).out)
    assert ({row[2] for row in drawn}, {row[3] for row in drawn}) == (set("123"), set("12345"))


def test_a_seed_keeps_giving_the_same_network(kmva, tmp_path):
    (tmp_path / "grid.csv").write_text(kmva("generate", "layered", 20, 10, 10, 1).out)
    run = kmva(
        "run", "grid.csv", "--source", "s", "--target", "t", "-k", 2, "--delay", "delay", "--json"
    ).json
    assert (run["baseline"], run["optimal"]) == (42, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("layered 5 10 1", "N C D SEED"),
        ("sprand 5 10 1 1", "N M SEED"),
        ("lattice 1 1", "at least 2"),
        ("lattice 5 0", "seed"),
        ("layered 5 0 3 1", "start at 1"),
        ("lattice 100000 1", "at most"),
    ],
)
def test_impossible_numbers_are_refused_before_anything_is_written(kmva, arguments, cause):
    done = kmva("generate", *arguments.split(), code=2)
    assert (done.out, cause in done.err) == ("", True)
