import csv
import io
import json
import subprocess
import sys

import pytest

from tests.history.test_database import sql

HOSTILE = "=1+1 [bold red]x[/] \x1b]0;title\x07"
ENDS = ("--source", "a", "--target", "c")


@pytest.fixture
def roads(tmp_path):
    """a → b → c, or directly but longer. Its street names try to be formulas, markup and escapes."""

    def street(tail, head, length, name, *points):
        properties = {"from": tail, "to": head, "length": length, "name": name}
        return {
            "type": "Feature",
            "properties": properties,
            "geometry": {"type": "LineString", "coordinates": points},
        }

    a, b, c = [6.0, 50.0], [6.1, 50.1], [6.2, 50.0]
    features = [
        street("a", "b", 1, HOSTILE, a, b),
        street("b", "c", 1, "High St", b, c),
        street("a", "c", 5, "Ring", a, c),
    ]
    (path := tmp_path / "roads.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    return path


def test_a_run_is_printed_stored_and_shown_again(kmva):
    printed = kmva("run", "sprand3", "-k", 3).out
    assert "Closing these 3 links takes the route from 2,851 to 19,650 (+589%), proven optimal." in printed
    assert "217 → 409" in printed
    assert "lengths from length, directed" in printed
    shown = kmva("show", 1, "--json").json
    expected = {"run": 1, "status": "finished", "algorithm": "exact", "baseline": 2851, "distance": 19650}
    expected |= {
        "increase": 16799,
        "disconnected": False,
        "optimal": True,
        "upper_bound": 16799,
        "sets": [[409, 1079, 1813]],
    }
    assert shown | expected == shown
    assert kmva("history", "--json").json == [shown | {"trace": []}]
    assert "16,799" in kmva("history").out


def test_a_cut_is_null_in_json_and_points_to_the_detour(kmva):
    run = kmva("run", "small1", "-k", 2, "-a", "ecoga", "--json").json
    assert (run["distance"], run["increase"], run["upper_bound"], run["disconnected"]) == (
        None,
        None,
        None,
        True,
    )
    assert "--keep-connected" in kmva("show", 1).err


def test_no_effect_is_said_plainly(kmva, tmp_path):
    (tmp_path / "twins.csv").write_text("from,to,length\na,c,1\na,c,1\n")
    assert "No set has any effect" in kmva("run", "twins.csv", *ENDS, "-k", 1).out


def test_a_rerun_needs_no_file_and_repeats_the_drawn_seed(kmva, tmp_path, history):
    (path := tmp_path / "grid.gr").write_text(kmva("generate", "spgrid", 6, 6, 3).out)
    (trips := tmp_path / "trips.csv").write_text("origin,destination,trips\n37,36,2\n1,30,1\n")
    first = kmva(
        "run", path, "--demand", trips, "-k", 3, "-a", "sga", "--set", "new_individuals=40", "--json"
    ).json
    path.unlink()
    trips.write_text("changed")
    again = kmva("rerun", 1, "--json").json
    same = ("seed", "parameters", "sets", "increase", "evaluations", "question")
    assert [again[key] for key in same] == [first[key] for key in same]
    assert again["parameters"]["crossover_rate"] == 0.7
    assert sql(history, "SELECT count(*) FROM inputs") == [(2,)]


def test_evaluate_and_rank_store_nothing(kmva, history):
    result = kmva("evaluate", "sprand3", "--arcs", "1510, 3", "--json").json
    assert (result["increase"], [each["idle"] for each in result["effects"]]) == (2746, [True, False])
    assert kmva("evaluate", "sprand3", "--nodes", 408, "--delay", 10, "--json").json["increase"] == 10
    assert kmva("rank", "sprand3", "--json").json["links"][0]["id"] == 1510
    assert "+96%" in kmva("rank", "sprand3").out
    assert not history.exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("run sprand33 -k 1", "Did you mean 'sprand3'"),
        ("run broken.gr -k 1", "line 3"),
        ("run small2", "-k"),
        ("run small2 -k 99", "from 1 to 8"),
        ("run small2 -k 1 --target 77", "no node '77'"),
        ("run small2 -k 1 -a sag", "ecoga, exact"),
        ("run small2 -k 1 -a sga --set size=3", "population"),
        ("run small2 -k 1 -a sga --set crossover_rate=2", "less than or equal to 1"),
        ("run small2 -k 1 -a sga --set population", "NAME=VALUE"),
        ("run small2 -k 1 -a ssga --set replacement=best", "'worst', 'random' or 'roulette'"),
        ("run small2 -k 1 -a milp --keep-connected", "doesn't handle --keep-connected"),
        ("run small2 -k 1 --time-limit 0", "above 0"),
        ("run small2 -k 1 --seed -1", "seed"),
        ("evaluate small2 --arcs 0", "numbered from 1 to 8"),
        ("evaluate small2 --arcs 1 --protect 1", "protected"),
        ("evaluate small2", "--arcs"),
        ("show 99999999999999999999", "no run"),
        ("histroy", "Did you mean 'history'"),
        ("sprand3", "kmva run sprand3"),
    ],
)
def test_bad_input_gets_one_message_and_stores_nothing(kmva, tmp_path, arguments, cause):
    (tmp_path / "broken.gr").write_text("p sp 2 2\na 1 2 1\na 1 two 1\n")
    done = kmva(*arguments.split(), code=2)
    assert cause in done.err
    assert (done.out, done.err.count("\n")) == ("", 1)
    assert kmva("history", "--json").json == []


def test_compare_measures_against_the_best_for_the_same_question_only(kmva):
    kmva("run", "sprand3", "-k", 3)
    kmva("run", "sprand3", "-k", 3, "-a", "exhaustive", "--time-limit", 0.5)
    kmva("run", "sprand3", "-k", 3, "-a", "memetic", "--set", "evaluations=2", "--source", 1)
    kmva("run", "sprand3", "-k", 2)
    same = kmva("compare", 2, 3, "--json").json
    assert same["same_question"]
    assert [run["gap"] for run in same["runs"]] == [1 - run["increase"] / 16799 for run in same["runs"]]
    assert same["differences"]["algorithm"] == ["exhaustive", "memetic"]
    assert "k" not in same["differences"]
    mixed = kmva("compare", 1, 4, "--json").json
    assert (mixed["same_question"], [run["gap"] for run in mixed["runs"]], mixed["in_common"]) == (
        False,
        [0, 0],
        [409, 1079],
    )
    assert "different questions" in kmva("compare", 1, 4).out


def test_delete_is_all_or_nothing_frees_networks_and_never_reuses_a_number(kmva, history):
    for name in ("small1", "small2"):
        kmva("run", name, "-k", 1)
    kmva("delete", 2, 3, code=2)
    assert len(kmva("history", "--json").json) == 2
    kmva("delete", 2)
    assert sql(history, "SELECT count(*) FROM inputs") == [(1,)]
    assert kmva("rerun", 1, "--json").json["run"] == 3


def test_history_filters_by_words_taken_literally(kmva):
    for name in ("small1", "small2"):
        kmva("run", name, "-k", 1)
    assert [run["run"] for run in kmva("history", "SMALL2", "exact", "--json").json] == [2]
    assert kmva("history", "%", "--json").json == []


def test_names_from_files_stay_text(kmva, roads):
    printed = kmva("run", roads, *ENDS, "-k", 1).out
    assert "[bold red]x[/]" in printed
    assert "\x1b" not in printed
    rows = list(csv.DictReader(io.StringIO(kmva("export", 1).out)))
    assert [(row["set"], row["id"], row["increase"], row["name"][:5]) for row in rows] == [
        ("1", "1", "3.0", "'=1+1"),
        ("2", "2", "3.0", "High "),
    ]


def test_export_writes_geojson_where_it_can_and_never_overwrites(kmva, roads, tmp_path):
    kmva("run", roads, *ENDS, "-k", 1)
    kmva("export", 1, "-o", "out.geojson")
    features = json.loads((tmp_path / "out.geojson").read_text())["features"]
    assert [each["properties"]["kind"] for each in features] == [
        "closure",
        "closure",
        "route before",
        "route after",
    ]
    assert features[-1]["geometry"]["coordinates"] == [[6.0, 50.0], [6.2, 50.0]]
    assert "already exists" in kmva("export", 1, "-o", "out.geojson", code=2).err
    assert kmva("export", 1, "--json").json == [kmva("show", 1, "--json").json]
    kmva("run", "spagrid3", "-k", 1)
    assert "longitudes" in kmva("export", 2, "--format", "geojson", code=2).err


def test_the_history_can_be_named_before_or_after_the_command(kmva, tmp_path, history):
    kmva("run", "small1", "-k", 1, "--db", "other.sqlite")
    assert len(kmva("--db", "other.sqlite", "history", "--json").json) == 1
    assert not history.exists()


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        ("--help", {"igraph", "numba", "textual", "sqlalchemy", "numpy"}),
        ("history", {"igraph", "numba", "textual", "alembic"}),
    ],
)
def test_light_commands_import_nothing_heavy(store, arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "kmva_tui", arguments]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.rpartition("|")[2].strip() for line in lines}
    assert "typer" in imported
    assert not imported & unwanted


def test_shell_completion_offers_the_commands(spawn, monkeypatch):
    for name, value in {
        "_KMVA_COMPLETE": "complete_bash",
        "COMP_WORDS": "kmva ex",
        "COMP_CWORD": "1",
    }.items():
        monkeypatch.setenv(name, value)
    assert spawn().communicate()[0].split() == ["export", "experiment", "experiments"]


@pytest.mark.parametrize("command", ["", "run", "experiments", "plugins", "plugins check"])
def test_help_shows_no_type_beside_a_flag(kmva, command):
    printed = kmva(*command.split(), "--help").out
    assert "--help" in printed
    assert "bool" not in printed


def test_last_is_the_newest_run(kmva):
    kmva("run", "small2", "-k", 1)
    assert kmva("rerun", "last", "--json").json["run"] == kmva("show", "last", "--json").json["run"] == 2
    assert len(kmva("compare", 1, "last", "--json").json["runs"]) == 2
    assert "isn't a run" in kmva("show", "first", code=2).err


def test_two_closures_along_one_road_are_covered_and_not_idle(kmva):
    assert kmva("evaluate", "town", "--arcs", "old bridge").out.count("covered") == 2


def test_trips_are_found_in_a_folder_and_origins_alone_ask_for_a_place(kmva, tmp_path):
    (tmp_path / "link.csv").write_text("link_id,from_node_id,to_node_id,length\n1,1,2,3\n")
    (tmp_path / "demand.csv").write_text("origin,destination,trips\n1,2,5\n")
    assert kmva("rank", ".", "--demand", ".", "--json").json["baseline"] == 15
    assert "--nearest" in kmva("rank", "town", "--demand", "town-people", code=2).err
