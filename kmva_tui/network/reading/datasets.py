"""A private copy of a GIS dataset, for GDAL to open.

GDAL opens whatever a file's content asks for, other files and addresses too. So it is only shown files of
a few known kinds, under plain names, in a folder that holds nothing else.
"""

import re
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from io import BytesIO
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from zipfile import BadZipFile, ZipFile

from kmva_tui.errors import InputError
from kmva_tui.network.reading import limits
from kmva_tui.network.reading.inputs import InputFile, plain_name, quoted
from kmva_tui.network.reading.tables.records import listed
from kmva_tui.network.reading.zips import check_members

SQLITE = b"SQLite format 3\0"
_BEGINNINGS = {
    ".shp": b"\0\0\x27\x0a",
    ".gpkg": SQLITE,
    ".sqlite": SQLITE,
    ".fgb": b"fgb\x03fgb",
    ".kml": b"<",
}
_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
_GEODATABASE = re.compile(r"(?i)(?:.*/)?([^/]+\.gdb)/(\w+\.gdbtabl[ex]|gdb)")
_OUTSIDE = re.compile(r"(?i)using\s+\W?virtual(?!spatialindex|elementary|knn)|\bogr_\w+\s*\(|load_extension")
_STEPS_PER_CELL = 10
_CUT_SHORT = "so it seems cut short. Copy it again."


@contextmanager
def private_copy(file: InputFile) -> Iterator[list[Path]]:
    """The datasets in the file: one, unless it is a zip of several."""
    with TemporaryDirectory(prefix="kmva-") as scratch:
        members = _unzipped(file) if file.data.startswith(b"PK") else _with_sidecars(file)
        for name, content in members.items():
            (path := Path(scratch, name)).parent.mkdir(exist_ok=True)
            path.write_bytes(content)
        datasets = [path for path in sorted(Path(scratch).iterdir()) if path.suffix in (*_BEGINNINGS, ".gdb")]
        if not datasets:
            raise file.error(
                "this is an archive with no map layer in it. Unpack it and open the network's file."
            )
        for path in datasets:
            _check(file, path)
        yield datasets


def zipped_geodatabase(folder: Path) -> bytes:
    """Esri's is a folder. As a zip, it takes the same way in as any other."""
    tables = [path for path in folder.iterdir() if path.is_file() and _name_for(f"{folder.name}/{path.name}")]
    if sum(path.stat().st_size for path in tables) > limits.MAX_BYTES:
        raise InputError(f"{folder.name} is larger than the limit of {limits.MAX_BYTES // 2**30} GiB.")
    with ZipFile(content := BytesIO(), "w", strict_timestamps=False) as archive:
        for path in tables:
            archive.write(path, f"{folder.name}/{path.name}")
    return content.getvalue()


def _plain(name: str) -> str:
    path = PurePosixPath(name.replace("\\", "/"))
    return re.sub(r"[^\w -]", "_", path.stem)[:60] + path.suffix.lower()


def _with_sidecars(file: InputFile) -> dict[str, bytes]:
    head = file.data[:200].lstrip(b"\xef\xbb\xbf \t\r\n")
    stem, suffix = plain_name(file.path).rpartition(".")[0] or "layer", Path(plain_name(file.path)).suffix
    fitting = [each for each, beginning in _BEGINNINGS.items() if head.startswith(beginning)]
    if not fitting:
        raise file.error("this isn't a shapefile, GeoPackage, FlatGeobuf or KML file. It may be damaged.")
    suffix = (
        suffix
        if suffix in fitting
        else ".sqlite"
        if head[68:70] != b"GP" and ".sqlite" in fitting
        else fitting[0]
    )
    members = {_plain(stem + suffix): file.data}
    for other in _SIDECARS if suffix == ".shp" else ():
        if (path := file.beside(stem + other)) and path.stat().st_size:
            members[_plain(stem + other)] = file.companion(path).data
    if (
        suffix in (".gpkg", ".sqlite")
        and (log := file.beside(f"{plain_name(file.path)}-wal"))
        and log.stat().st_size
    ):
        members[_plain(stem + suffix) + "-wal"] = file.companion(
            log
        ).data  # edits that a GIS has yet to fold in
    return members


def _unzipped(file: InputFile) -> dict[str, bytes]:
    try:
        with ZipFile(BytesIO(file.data)) as archive:
            names = {member: name for member in archive.infolist() if (name := _name_for(member.filename))}
            check_members(file, archive, names)
            if len(set(names.values())) < len(names):
                raise file.error(
                    f"it holds files of one name in several folders. Unpack it: {listed(names.values())}."
                )
            return {name: archive.read(member) for member, name in names.items()}
    except (BadZipFile, zlib.error, EOFError, OSError):
        raise file.error(f"the zip can't be unpacked, {_CUT_SHORT}") from None
    except (RuntimeError, NotImplementedError):
        raise file.error(
            "the zip is locked by a password, or packed in a rare way. Unpack it first."
        ) from None


def _name_for(member: str) -> str | None:
    if "__MACOSX" in member or PurePosixPath(member).name.startswith("._"):
        return None
    if table := _GEODATABASE.fullmatch(member):
        return f"{_plain(table[1])}/{table[2]}"
    return _plain(member) if member.lower().endswith((*_BEGINNINGS, *_SIDECARS)) else None


def _check(file: InputFile, path: Path) -> None:
    if path.is_dir():
        return
    with path.open("rb") as stream:
        head = stream.read(4096)
    is_disguised = b"OGRVRT" in head or (
        path.suffix == ".kml" and not re.match(rb"(?s)\W*(<\?.*?\?>\s*)?(<!--.*?-->\s*)*<kml\b", head)
    )
    if is_disguised or not head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(_BEGINNINGS[path.suffix]):
        raise file.error(f"{quoted(path.name)} isn't what its name says. It may be damaged.")
    if path.suffix == ".shp":
        _check_shapefile(file, path, head)
    elif head.startswith(SQLITE):
        _check_database(file, path)


def _check_shapefile(file: InputFile, path: Path, head: bytes) -> None:
    """GDAL reads on past the end of these, and gives blanks."""
    if path.stat().st_size < max(2 * int.from_bytes(head[24:28], "big"), 100):
        raise file.error(f"{quoted(path.name)} is shorter than it declares, {_CUT_SHORT}")
    if not (table := path.with_suffix(".dbf")).exists():
        file.notices.append(
            f"There is no {table.name} beside it, so the lines have no columns, and none is one-way."
        )
    else:
        with table.open("rb") as stream:
            head = stream.read(12)
        rows, start, width = (
            int.from_bytes(head[at:end], "little") for at, end in ((4, 8), (8, 10), (10, 12))
        )
        if table.stat().st_size < max(start + rows * width, 32):
            raise file.error(f"{quoted(table.name)} is shorter than it declares, {_CUT_SHORT}")
    if not path.with_suffix(".shx").exists():
        raise file.error(f"a shapefile needs its index, {path.stem}.shx, beside it. Copy that too.")


def _check_database(file: InputFile, path: Path) -> None:
    try:
        with closing(sqlite3.connect(path)) as database:
            definitions = [
                text or ""
                for (text,) in database.execute("SELECT sql FROM sqlite_master WHERE type != 'trigger'")
            ]
            if not any(map(_OUTSIDE.search, definitions)):
                _check_views(file, database, path.stat().st_size)
    except sqlite3.Error:
        raise file.error(f"it is a GeoPackage or SQLite file that can't be read, {_CUT_SHORT}") from None
    if any(map(_OUTSIDE.search, definitions)):
        raise file.error(
            "it has a table that refers to another file, which isn't followed. Save the layer by itself."
        )


def _check_views(file: InputFile, database: sqlite3.Connection, size: int) -> None:
    """A view can have endless rows, and GDAL would count them all."""
    views = database.execute("SELECT name FROM sqlite_master WHERE type = 'view'").fetchall()
    steps = iter(range(_STEPS_PER_CELL * limits.most_cells(size) // 1000))
    database.set_progress_handler(lambda: next(steps, None) is None, 1000)
    for (name,) in views:
        try:
            database.execute('SELECT count(*) FROM "{}"'.format(name.replace('"', '""')))
        except sqlite3.Error as error:  # others call functions that only a GIS has
            if error.sqlite_errorcode == sqlite3.SQLITE_INTERRUPT:
                raise file.error(
                    f"its view {quoted(name)} passes the limit of rows for a file of its size."
                ) from None
