"""GIS files, written here through GDAL."""

import io
import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pyogrio.raw
import pytest
import shapely

import kmva_tui as kmva
from kmva_tui.network.reading import limits
from tests.network.reading.support import darts, notices

STREETS = shapely.linestrings([[[5, 52], [5.01, 52]], [[5.01, 52], [5.01, 52.01]]])
COLUMNS = {"name": ["Dijk", "Brücke"], "oneway": ["", "yes"], "Shape_Leng": [0.01, 0.01]}
METRES = [686.8, 1112.7]


def write(path, geometries=STREETS, columns=COLUMNS, crs="EPSG:4326", **options):
    values = [np.array(cells, object if isinstance(cells[0], str) else None) for cells in columns.values()]
    kind = geometries[0].geom_type
    pyogrio.raw.write(
        path, shapely.to_wkb(geometries), values, list(columns), geometry_type=kind, crs=crs, **options
    )
    return path


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def refusal(path, **options):
    with pytest.raises(kmva.InputError) as caught:
        kmva.read_network(path, **options)
    return str(caught.value)


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.fgb", "a.gdb", "a.kml"])
def test_a_layer_gives_true_metres_directions_names_and_shapes(tmp_path, name):
    drivers = {
        "a.kml": {"driver": "KML"},
        "a.gdb": {"driver": "OpenFileGDB"},
        "a.fgb": {"layer_options": {"SPATIAL_INDEX": "NO"}},
    }
    network = kmva.read_network(write(tmp_path / name, **drivers.get(name, {})))
    assert network.lengths == pytest.approx(METRES, abs=0.1)
    assert (network.undirected.tolist(), network.arc_names) == ([True, False], COLUMNS["name"])
    assert network.shapes[1].tolist() == [pytest.approx([5.01, 52]), pytest.approx([5.01, 52.01])]


def test_a_shapefile_opens_zipped_or_as_its_folder_and_in_feet(tmp_path, folder):
    (tmp_path / "roads").mkdir()
    write(
        tmp_path / "roads/a.shp",
        shapely.linestrings([[[700_000, 900_000], [701_000, 900_000]]]),
        {"n": [1]},
        "EPSG:2223",
    )
    files = {f"../deep/{path.name.upper()}": path.read_bytes() for path in (tmp_path / "roads").iterdir()}
    for network in folder.read("a.zip", zipped(files)), kmva.read_network("roads"):
        assert network.lengths == pytest.approx([304.8], abs=0.1)
    assert not (tmp_path.parent / "deep").exists()


def test_layer_is_needed_only_where_several_hold_lines(tmp_path):
    path = write(tmp_path / "a.gpkg", shapely.buffer(STREETS, 1), layer="parks")
    assert "no layer of it holds lines. It has 'parks: Polygon'" in refusal(path)
    assert "'parks' has no lines" in refusal(path, layer="parks")
    assert kmva.read_network(write(path, layer="roads")).reading.details["layer"] == "roads"
    assert "'roads', 'rails' hold lines. Choose with --layer" in refusal(write(path, layer="rails"))
    assert kmva.read_network(path, layer="Rails").arc_count == 2
    assert "Did you mean 'roads'" in refusal(path, layer="road")


def test_an_aequilibrae_project_opens_as_it_is(tmp_path, folder):
    (tmp_path / "project").mkdir()
    path = tmp_path / "project/project_database.sqlite"
    links = {
        "link_id": [7, 8],
        "a_node": [1, 2],
        "b_node": [2, 3],
        "direction": [0, -1],
        "distance": [5.0, 6.0],
    }
    write(path, columns=links | {"modes": ["cw", "w"], "name": [0.0, 0.0]}, layer="links", driver="SQLite")
    nodes = {"node_id": [1, 2, 3], "is_centroid": [1, 0, 0]}
    write(
        path,
        shapely.points([[5, 52], [5.01, 52], [5.01, 52.01]]),
        nodes,
        layer="nodes",
        driver="SQLite",
        append=True,
    )
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(
            "UPDATE links SET name = 'Ring Road'"
        )  # in a column of numbers, as AequilibraE has it
    network = folder.read("project.zip", zipped({"project_database.sqlite": path.read_bytes(), "log": ""}))
    assert darts(network) == {("1", "2", 5), ("2", "1", 5), ("3", "2", 6)}
    assert (network.zones.tolist(), network.arc_names[0], "--mode" in notices(network)) == (
        [True, False, False],
        "Ring Road",
        True,
    )
    assert darts(kmva.read_network("project", mode="auto")) == {("1", "2", 5), ("2", "1", 5)}


@pytest.mark.parametrize(
    ("name", "part"),
    [("a.shp", "a.shp"), ("a.shp", "a.dbf"), ("a.shp", "a.shx"), ("a.gpkg", "a.gpkg"), ("a.fgb", "a.fgb")],
)
def test_a_file_cut_short_is_refused(tmp_path, name, part):
    write(tmp_path / name)
    whole = (tmp_path / part).read_bytes()
    for size in len(whole) // 2, len(whole) - 9:
        (tmp_path / part).write_bytes(whole[:size])
        assert "cut short" in refusal(name)


def test_a_shapefile_without_its_other_files_says_so(tmp_path):
    write(tmp_path / "a.shp")
    (tmp_path / "a.dbf").unlink()
    assert "no a.dbf" in notices(kmva.read_network("a.shp"))
    (tmp_path / "a.shx").unlink()
    assert "a.shx" in refusal("a.shp")


def test_the_limits_hold_inside_a_zip(folder, monkeypatch):
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED", 2**20)
    assert "unpacks to more than" in folder.refusal("a.zip", zipped({"a.shp": bytes(2**22)}))
    assert "cut short" in folder.refusal("a.zip", zipped({"a.shp": bytes(99)})[:-30])


def test_no_reference_to_another_file_is_followed(tmp_path, folder):
    other = write(tmp_path / "other.shp")
    pointer = f"<OGRVRTLayer name='other'><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>"
    pointer = f"<OGRVRTDataSource>{pointer}</OGRVRTDataSource>"
    for name in "a.gpkg", "a.kml", "a.vrt":
        assert "only refers to others" in folder.refusal(name, pointer)
        assert "isn't what its name says" in folder.refusal(name, pointer, format="layer")
    assert "isn't what its name says" in folder.refusal("a.zip", zipped({"a.kml": pointer}))
    with closing(sqlite3.connect(write(tmp_path / "b.gpkg"))) as database, database:
        database.execute("PRAGMA writable_schema = ON")
        row = ("table", "t", "t", 0, f"CREATE VIRTUAL TABLE t USING VirtualOGR('{other}')")
        database.execute("INSERT INTO sqlite_master VALUES (?, ?, ?, ?, ?)", row)
    assert "refers to another file" in refusal("b.gpkg")


@pytest.mark.parametrize("opened", ["model.gpkg", "model_links.shp", "model.zip"])
def test_centroids_come_from_a_layer_of_nodes_wherever_it_lies(tmp_path, folder, opened):
    layers = {
        "model_links": (STREETS, {"a_node": [1, 2], "b_node": [2, 3]}),
        "model_nodes": (
            shapely.points([[5, 52], [5.01, 52], [5.01, 52.01]]),
            {"id": [1, 2, 3], "centroid": [0, 1, 0]},
        ),
    }
    for name, content in layers.items():
        write(tmp_path / "model.gpkg", *content, layer=name)
        write(tmp_path / f"{name}.shp", *content)
    folder.write("model.zip", zipped({path.name: path.read_bytes() for path in tmp_path.glob("model_*")}))
    assert kmva.read_network(tmp_path / opened).zones.tolist() == [False, True, False]


def test_a_project_says_what_its_letters_for_modes_mean(tmp_path):
    columns = {
        "link_id": [1, 2],
        "a_node": [1, 2],
        "b_node": [2, 3],
        "direction": [0, 0],
        "distance": [3.0, 4],
    }
    path = write(
        tmp_path / "project_database.sqlite", columns=columns | {"modes": ["bc", "ck"]}, layer="links"
    )
    with closing(sqlite3.connect(path)) as database:
        database.executescript(
            "CREATE TABLE modes (mode_name, mode_id); INSERT INTO modes VALUES ('bus', 'b'), ('bike', 'k')"
        )
    assert kmva.read_network(path, mode="bike").lengths.tolist() == [np.inf, 4]
