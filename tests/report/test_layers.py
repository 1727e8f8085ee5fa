"""What GDAL reads back from the exported layers."""

import csv
import json

import numpy as np
import pyogrio
import pytest
import shapely
from pyogrio import raw

import kmva_tui

# The direct road bends north. The way round is drawn against the direction of travel.
BENT, OUT, BACK = (
    [[0, 0], [50, 30], [100, 0]],
    [[50, -80], [10, -60], [0, 0]],
    [[100, 0], [90, -60], [50, -80]],
)


def layer(path, name=None):
    meta, _, shapes, columns = raw.read(path, layer=name)
    rows = [dict(zip(meta["fields"], cells, strict=True)) for cells in zip(*columns, strict=True)]
    return meta, [shapely.get_coordinates(each) for each in shapely.from_wkb(shapes)], rows


@pytest.fixture
def projected(tmp_path):
    lines = [
        shapely.LineString(np.array(line) + np.array([500_000, 5_500_000])) for line in (BENT, OUT, BACK)
    ]
    names = np.array(["=Bend", "Öst", "West"], object)
    raw.write(
        tmp_path / "in.gpkg",
        shapely.to_wkb(lines),
        [names],
        ["name"],
        driver="GPKG",
        geometry_type="LineString",
        crs="EPSG:32632",
    )
    return "in.gpkg", "--source", "=Bend & Öst", "--target", "=Bend & West"


def test_a_geopackage_keeps_the_true_shapes_in_the_files_own_system(kmva, projected):
    kmva("run", *projected, "-k", 1)
    kmva("export", 1, "-o", "out.gpkg")
    assert [name for name, _ in pyogrio.list_layers("out.gpkg")] == ["closures", "routes"]
    meta, (before, after), rows = layer("out.gpkg", "routes")
    assert meta["crs"] == "EPSG:32632"
    assert [row["kind"] for row in rows] == ["route before", "route after"]
    assert (before - before[0]).tolist() == BENT
    assert (after - before[0]).tolist() == [*OUT[::-1], *BACK[::-1][1:]]
    _, (closed,), (row,) = layer("out.gpkg", "closures")
    assert closed.tolist() == before.tolist()
    assert (row["id"], row["name"], row["words"]) == (1, "=Bend", "=Bend, from Öst to West")


def test_geojson_turns_a_projection_into_degrees(kmva, projected):
    kmva("run", *projected, "-k", 1)
    kmva("export", 1, "-o", "out.geojson")
    _, shapes, _ = layer("out.geojson")
    assert [len(each) for each in shapes] == [3, 3, 5]
    assert shapes[0][0] == pytest.approx([9, 49.65254], abs=1e-4)


def test_a_trip_table_and_a_defence_have_layers_of_their_own(kmva):
    asked = ("--demand", "town-trips", "--max-detour", 30, "--protect", "bridge!=yes")
    kmva("run", "town", *asked, "-k", 2)
    kmva("run", "town", *asked, "-k", 2, "--defend", 1)
    kmva("export", 1, 2, "-o", "out.gpkg")
    assert dict(pyogrio.list_layers("out.gpkg").tolist()) == {
        **dict.fromkeys(("closures", "moved_trips", "defended"), "LineString"),
        "cut_off": "Point",
    }
    moved = {row["id"]: row for row in layer("out.gpkg", "moved_trips")[2] if row["run"] == 1}
    # Whoever crosses the river still does, except to and from the isle.
    bridges = {
        each: moved[each]["trips_after"] - moved[each]["trips_before"]
        for each in (145, 146, 148)
        if each in moved
    }
    ranking = kmva_tui.rank(kmva_tui.state_problem("town", demand="town-trips"))
    carried = {link.id: link.trips for link in ranking.links}
    assert moved[146]["trips_before"] == carried[146]
    assert moved[146]["trips_after"] == 0
    assert -950 <= sum(bridges.values()) <= 0


@pytest.mark.parametrize("format", ["gpkg", "geojson"])
def test_a_ranking_is_a_layer(kmva, format):
    ranked = kmva("rank", "town", "--top", 5, "-o", f"out.{format}", "--json").json["links"]
    _, shapes, rows = layer(f"out.{format}")
    assert [(row["rank"], row["increase"]) for row in rows] == [
        (at, link["increase"]) for at, link in enumerate(ranked, 1)
    ]
    network = kmva_tui.read_network("town")
    assert shapes[0].tolist() == network.shapes[ranked[0]["id"] - 1].tolist()


def test_a_ranking_is_a_table_whose_names_stay_text(kmva, projected, tmp_path):
    kmva("rank", *projected, "-o", "out.csv")
    (row,) = csv.DictReader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (row["rank"], row["name"], row["unit"]) == ("1", "'=Bend", "metre")
    kmva("rank", *projected, "-o", "out.json")
    assert json.loads((tmp_path / "out.json").read_text()) == kmva("rank", *projected, "--json").json


def test_what_cannot_be_written_is_refused_with_its_cause(kmva, tmp_path):
    assert "The formats are" in kmva("rank", "town", "-o", "out.shp", code=2).err
    assert "needs coordinates" in kmva("rank", "sprand3", "-o", "out.gpkg", code=2).err
    kmva("run", "town", "-k", 1)
    assert "-o" in kmva("export", 1, "--format", "gpkg", code=2).err
    assert not list(tmp_path.glob("out*"))
