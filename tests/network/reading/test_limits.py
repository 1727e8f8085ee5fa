"""Small files that imply huge ones, each read under a cap on memory and time."""

import gzip
import json
import os
import resource
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing

import h5py
import numpy as np
import openpyxl
import pytest
import shapely
from pyogrio import raw

ROWS = 20_000


def capped(*arguments, prelude="", **options):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (700 * 2**20,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    program = f"{prelude}\nfrom kmva_tui.cli.main import main; main()"
    # The libraries' own threads each reserve memory.
    variables = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OSMIUM_POOL_THREADS": "1"}
    command = [sys.executable, "-c", program, *map(str, arguments)]
    return subprocess.run(command, preexec_fn=cap, env=variables, capture_output=True, text=True, **options)


def workbook(path, rows, strays):
    book = openpyxl.Workbook()
    book.active.append(["from", "to", "length"])
    for row in range(rows):
        book.active.append([row, row + 1, 1.5])
    for row, column in strays:
        book.active.cell(row, column, "note")
    book.save(path)


def test_a_stray_cell_at_the_far_end_of_a_sheet_is_just_one_more_column(tmp_path):
    workbook(tmp_path / "roads.xlsx", ROWS, [(1, 16_384)])
    assert json.loads(capped("info", "roads.xlsx", "--json").stdout)["arcs"] == ROWS


def sheet_with_a_stray_in_every_row(path):
    workbook(path, 2000, [(row, 16_384) for row in range(1, 2000)])


def sheet_with_a_diagonal(path):
    workbook(path, 3000, [(row, row + 3) for row in range(1, 1900)])


def wide_header(path):
    path.write_text(f"from,to,length,{','.join(f'c{at}' for at in range(1990))}\n" + "1,2,3\n" * 200_000)


def sparse_attributes(path):
    links = [{"source": at, "target": at + 1, f"k{at % 1990}": 1} for at in range(100_000)]
    path.write_text(json.dumps({"links": links}))


def packed_zeros(path):
    path.write_bytes(gzip.compress(bytes(2**24)) * 100)


def zip_that_lies(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with archive.open("roads.shp" if path.suffix == ".zip" else "xl/workbook.xml", "w") as member:
            for _ in range(50):
                member.write(bytes(2**24))
        archive.filelist[0].file_size = 1000


def endless_view(path):
    line = shapely.to_wkb([shapely.LineString([(0, 0), (1, 1)])])
    raw.write(path, line, [], [], layer="roads", driver="GPKG", geometry_type="LineString", crs="EPSG:4326")
    with closing(sqlite3.connect(path)) as database:
        counting = "WITH RECURSIVE n(fid) AS (SELECT 1 UNION ALL SELECT fid + 1 FROM n)"
        database.execute(f"CREATE VIEW more AS {counting} SELECT n.fid, geom FROM n, roads")


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("a.xlsx", sheet_with_a_stray_in_every_row),
        ("a.xlsx", sheet_with_a_diagonal),
        ("a.xlsx", zip_that_lies),
        ("a.zip", zip_that_lies),
        ("a.csv", wide_header),
        ("a.json", sparse_attributes),
        ("a.gr.gz", packed_zeros),
        ("a.gpkg", endless_view),
        ("a.gr", lambda path: path.write_text("p sp 9999999999 1\na 1 2 3\n")),
    ],
)
def test_a_limit_is_met_before_the_memory_is_taken(tmp_path, name, write):
    write(tmp_path / name)
    done = capped("info", name)
    assert (done.returncode, len(done.stderr.splitlines()), "limit" in done.stderr) == (2, 1, True), (
        done.stderr
    )


@pytest.mark.parametrize(
    "text",
    [
        "p sp 190000000 1\na 1 2 3\n",
        "*Vertices 190000000\n*Arcs\n1 2 3\n",
        "<NUMBER OF NODES> 190000000\n<NUMBER OF ZONES> 190000000\n<END OF METADATA>\n1 2 9 3 3 ;\n",
    ],
)
def test_nodes_that_are_only_declared_take_no_memory(tmp_path, text):
    (tmp_path / "roads").write_text(text)
    assert json.loads(capped("info", "roads", "--json").stdout)["nodes"] == 2


@pytest.mark.parametrize(("fill", "ending"), [(0, "no trips"), (1, "limit")])
def test_a_matrix_is_read_a_few_rows_at_a_time(tmp_path, fill, ending):
    with h5py.File(tmp_path / "trips.omx", "w") as file:
        file.create_dataset("data/cars", (12_000, 12_000), np.float64, chunks=True, fillvalue=fill)
    done = capped("rank", "small2", "--demand", "trips.omx")
    assert (done.returncode, ending in done.stderr) == (2, True), done.stderr


def test_a_pipe_has_the_same_limit_as_a_file():
    lowered = "from kmva_tui.network.reading import limits; limits.MAX_BYTES = 2**27"
    with subprocess.Popen(["yes", "1,2,3"], stdout=subprocess.PIPE) as endless:
        done = capped("info", "/dev/stdin", prelude=lowered, stdin=endless.stdout)
        endless.kill()
    assert (done.returncode, "larger than the limit" in done.stderr) == (2, True), done.stderr
    assert json.loads(capped("info", "/dev/stdin", "--json", input="from,to,km\na,b,1\n").stdout)["arcs"] == 1
