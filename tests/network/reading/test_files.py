"""What holds for every format: detection, compression, encodings and limits."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys
import zipfile

import pytest

from kmva_tui.errors import InputError
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.network.reading import limits
from kmva_tui.network.reading.files import read_file
from tests.network.reading.samples import SAMPLES, TRIANGLE
from tests.network.reading.support import arcs, notices

every_format = pytest.mark.parametrize("name", SAMPLES)


@every_format
def test_a_format_is_known_by_its_extension_and_by_its_content_alone(folder, name):
    named, unnamed = folder.read(name.upper(), SAMPLES[name]), folder.read("download.txt", SAMPLES[name])
    assert arcs(named) == arcs(unnamed) == TRIANGLE
    assert named.reading.format == unnamed.reading.format


@every_format
@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_any_format_may_be_compressed(folder, name, compress):
    assert arcs(folder.read(f"{name}.gz", compress(SAMPLES[name].encode()))) == TRIANGLE


@every_format
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends_change_nothing(folder, name, encoding, line_end):
    plain = folder.read(name, SAMPLES[name])
    saved = folder.read(name, SAMPLES[name].replace("\n", line_end).encode(encoding))
    assert (arcs(saved), saved.node_labels, saved.arc_names) == (TRIANGLE, plain.node_labels, plain.arc_names)


@every_format
@pytest.mark.parametrize("bad", ["-1.5", '"x"'])
def test_a_bad_length_is_refused_with_its_place_or_skipped_and_reported(folder, name, bad):
    text = SAMPLES[name].replace("1.5", bad.strip('"') if name == "matsim.xml" else bad)  # it has its quotes
    line = SAMPLES[name].count("\n", 0, SAMPLES[name].index("1.5")) + 1
    place = {"a.json": "link 2", "a.geojson": "feature 2"}.get(name, f"line {line}")
    message = folder.refusal(name, text)
    assert message.startswith(f"{name}, {place}: ")
    assert ("negative" if bad == "-1.5" else "not a number") in message
    skipped = folder.read(name, text, skip_invalid=True)
    assert arcs(skipped) == [TRIANGLE[0], TRIANGLE[2]]
    assert place in notices(skipped)


@every_format
def test_the_users_direction_and_hops_override_the_file(folder, name):
    network = folder.read(name, SAMPLES[name], directed=False, weight="hops")
    assert (network.reading.direction, network.lengths.tolist()) == ("undirected", [1, 1, 1])
    assert not folder.read(name, SAMPLES[name], directed=True).undirected.any()


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Besançon", "Málaga", "Århus"]),
        ("cp1250", ["Łódź", "Białystok", "Gdańsk"]),
        ("cp1251", ["Москва", "Новгород", "Казань"]),
        ("cp949", ["서울", "대전", "부산"]),
        ("cp932", ["東京", "さいたま", "名古屋"]),
    ],
)
def test_a_legacy_code_page_is_guessed_aloud_and_can_be_named(folder, encoding, names):
    data = "from,to\n{0},{1}\n{1},{2}\n".format(*names).encode(encoding)
    guessed, told = folder.read("a.csv", data), folder.read("a.csv", data, encoding=encoding)
    assert list(guessed.node_ids) == list(told.node_ids) == names
    assert "--encoding" in notices(guessed)
    assert "--encoding" not in notices(told)


def test_two_encodings_in_one_file_are_refused_because_they_would_split_a_node(folder):
    data = "from,to\nKöln,Düren\n".encode() + "Köln,Bonn\n".encode("cp1252")
    assert "line 3" in folder.refusal("a.csv", data)


def test_format_overrides_the_extension(folder):
    assert arcs(folder.read("a.csv", SAMPLES["a.gr"], format="DIMACS")) == TRIANGLE


@pytest.mark.parametrize("option", ["format", "encoding", "decimal", "weight"])
def test_an_unknown_value_of_an_option_is_named(folder, option):
    assert "'nonesuch'" in folder.refusal("a.csv", SAMPLES["a.csv"], **{option: "nonesuch"})


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("roads.shp", b"anything", "isn't a shapefile"),
        ("roads", b"\x00\x00\x27\x0a" + bytes(96), "shapefile"),
        ("roads", b"SQLite format 3\x00" + bytes(52) + b"GPKG", "GeoPackage"),
        ("city.osm.pbf", b"anything", "damaged or cut short"),
        ("map.xml", b'<?xml version="1.0"?>\n<osm version="0.6">', "damaged or cut short"),
        ("roads.dbf", b"anything", "Open the .shp"),
        ("roads.parquet", b"PAR1\x15\x04", "Parquet"),
        ("od", b"\x89HDF\r\n\x1a\n", "--demand"),
        ("a.xml", b'<?xml version="1.0"?>\n<!-- made by netconvert -->\n<net version="1.9">', "SUMO"),
        ("a.json", b'{"type": "Topology", "arcs": []}', "TopoJSON"),
        ("a.xml", b"<catalogue/>", "isn't GraphML"),
        ("a.mtx", b"%%MatrixMarket matrix coordinate real general\n3 3 1\n1 2 5\n", "Matrix Market"),
        ("a.net.xml", b'<?xml version="1.0"?><net><edge id="1"/></net>', "SUMO"),
        ("a.csv", b"<!DOCTYPE html>\n<html>", "web page"),
        ("a.csv", b"version https://git-lfs", "git lfs pull"),
        ("a.csv", b" \n", "empty"),
        ("a.csv", b"\x01\x02\x00\x03", "binary"),
        ("a.gr.gz", gzip.compress(SAMPLES["a.gr"].encode(), mtime=0)[:-12], "cut short"),
    ],
)
def test_what_is_not_a_readable_network_is_named_with_a_way_out(folder, name, content, advice):
    assert advice in folder.refusal(name, content)


def test_a_zip_archive_is_not_mistaken_for_a_damaged_workbook(folder):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("roads.csv", "")
    assert "Unpack" in folder.refusal("download", data.getvalue())


def test_a_missing_file_or_a_plain_folder_is_an_input_error(folder):
    for path in (folder.path / "missing.csv", folder.path):
        with pytest.raises(InputError, match=path.name):
            read_file(path, ReadOptions())


def test_sizes_past_the_limits_are_refused(folder, monkeypatch):
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED", 2**20)
    assert "unpacks to more than" in folder.refusal("a.gr.gz", gzip.compress(b"c" * 2**22))
    monkeypatch.setattr(limits, "MAX_BYTES", 10)
    assert "larger than the limit" in folder.refusal("a.gr", SAMPLES["a.gr"])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.gr", "p sp 99999999999 1\na 1 2 3\n"),
        ("a.net", "*Vertices 99999999999\n*Arcs\n1 2\n"),
        ("a.tntp", "<NUMBER OF LINKS> 99999999999\n1 2 3 4 5\n"),
    ],
)
def test_an_absurd_declared_count_is_refused(folder, name, text):
    assert "the limit is" in folder.refusal(name, text)


def test_plain_formats_import_no_heavy_library(folder):
    paths = [str(folder.write(name, SAMPLES[name])) for name in ("a.gr", "a.tntp", "a.csv")]
    script = f"""
import pathlib, sys
from kmva_tui.network.reading.files import ReadOptions, read_file
for path in {paths!r}:
    read_file(pathlib.Path(path), ReadOptions())
assert not sys.modules.keys() & {{"igraph", "numba", "openpyxl", "charset_normalizer"}}
"""
    subprocess.run([sys.executable, "-c", script], check=True)
