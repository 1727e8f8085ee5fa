"""The way in: any file to a network."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from kmva_tui.errors import InputError, did_you_mean
from kmva_tui.network.model import Network
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.network.reading.assembly import assemble
from kmva_tui.network.reading.datasets import zipped_geodatabase
from kmva_tui.network.reading.detection import detect_format, foreign_kind
from kmva_tui.network.reading.inputs import InputFile
from kmva_tui.network.reading.tables.numerals import MARKS

FORMATS: tuple[str, ...] = (
    "dimacs",
    "tntp",
    "table",
    "xlsx",
    "gmns",
    "graphml",
    "gml",
    "pajek",
    "json",
    "geojson",
)
FORMATS += ("osm", "layer", "sndlib", "matsim")
"""Each is a module of `formats` with `read(file) -> RawNetwork`, imported only when a file needs it."""

_ALIASES = {"csv": "table", "tsv": "table", "edgelist": "table", "gr": "dimacs", "net": "pajek"}
_ALIASES |= {"pbf": "osm", "gpkg": "layer", "shp": "layer", "shapefile": "layer", "aequilibrae": "layer"}
_MODULES = {"json": "node_link"}


def read_file(path: Path, options: ReadOptions, content: bytes | None = None) -> Network:
    """Read a network, or raise an InputError that names the file, the line, the cause and the cure.

    With `content`, the path is only a name.
    """
    format = _asked_format(options)
    if options.direction is not None and options.directed is not None:
        raise InputError("--directed and --undirected overrule every column, so leave out --direction.")
    if options.decimal is not None and options.decimal not in MARKS:
        raise InputError(f"--decimal takes point or comma, not {options.decimal!r}.")
    if path.is_dir() and path.suffix.lower() == ".gdb":
        content = zipped_geodatabase(path)
    elif path.is_dir():
        path = _network_in(path)
    # Some run to gigabytes, so they are turned away unread.
    if format is None and path.is_file() and (advice := foreign_kind(path)):
        raise InputError(f"{path.name}: {advice}")
    try:
        file = InputFile(path, options, content=content)
        format = format or detect_format(file)
        reader = import_module(f"{__package__}.formats.{_MODULES.get(format, format)}")
        with _collector_paused():
            return assemble(reader.read(file))
    except MemoryError:
        raise InputError(f"{path.name}: there isn't enough memory to read this file.") from None


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Rows form no cycles, and searching millions of them for some would take as long as reading them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _asked_format(options: ReadOptions) -> str | None:
    if options.format is None:
        return None
    format = _ALIASES.get(options.format.lower(), options.format.lower())
    if format not in FORMATS:
        hint = did_you_mean(format, FORMATS)
        raise InputError(f"Unknown format {options.format!r}.{hint} The formats are {', '.join(FORMATS)}.")
    return format


def _network_in(folder: Path) -> Path:
    """GMNS and TNTP networks, AequilibraE projects and shapefiles are published as folders."""
    patterns = ("link.csv", "link.csv.gz", "*_[Nn]et.tntp*", "project_database.sqlite")
    found = [path for pattern in patterns for path in folder.glob(pattern)] or list(
        folder.glob("*.[Ss][Hh][Pp]")
    )
    if len(found) != 1:
        raise InputError(f"{folder} is a folder. Name the network's file in it.")
    return found[0]
