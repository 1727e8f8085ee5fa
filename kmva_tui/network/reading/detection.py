"""Which format a file is in: by its extension where that is telling, and otherwise by how it begins."""

import re
from pathlib import Path

from kmva_tui.network.reading.decoding import marked_encoding
from kmva_tui.network.reading.inputs import InputFile, plain_name

_BY_EXTENSION = {
    ".gr": "dimacs",
    ".dimacs": "dimacs",
    ".tntp": "tntp",
    ".xlsx": "xlsx",
    ".xlsm": "xlsx",
    ".graphml": "graphml",
    ".gml": "gml",
    ".paj": "pajek",
    ".json": "json",
    ".geojson": "geojson",
    ".csv": "table",
    ".tsv": "table",
}
# Tried in this order, on the file's beginning without its comments, blank lines and padding.
_BY_CONTENT = {
    "graphml": r"\A<(\?xml|!--|!doctype|(\w+:)?graphml)",
    "tntp": r"^<(number of|end of metadata)|\A~.*(init|tail|from)",
    "geojson": r'(?s)\A\W*\{.*"type"\s*:\s*"Feature(Collection)?"',
    "json": r'\A\s*(\[\s*)?\{\s*"',
    "pajek": r"^\*vertices \d",
    "gml": r'(^|" )graph\s*\[',
    "dimacs": r"^p [a-z]+ \d+ \d+$|\A(?:[ctn]\b.*\n)*a \d+ \d+ \S+(\na \d+ \d+ |\nc\b|\s*\Z)",
}

_TO_GEOJSON = "Convert it with: ogr2ogr -f GeoJSON -t_srs EPSG:4326 roads.geojson FILE"
_TO_GRAPHML = (
    "Convert it with OSMnx: osmnx.save_graphml(osmnx.graph_from_xml('extract.osm'), 'roads.graphml'). "
    "For a .pbf, first run: osmium tags-filter FILE w/highway -o extract.osm"
)
_TO_TABLE = "Save its arcs as CSV, with the columns from, to and length."
# What each is, its extensions, how it begins, and the way out.
_FOREIGN = (
    ("a shapefile", (".shp", ".shx", ".dbf"), rb"\x00\x00\x27\x0a", _TO_GEOJSON),
    ("a GeoPackage", (".gpkg",), rb"(?s)SQLite format 3.{53}GP", f"{_TO_GEOJSON} LAYER"),
    (
        "an OpenStreetMap extract",
        (".osm", ".pbf", ".o5m"),
        rb"(?s).{6}OSMHeader|\s*(<.*)?<osm\b",
        _TO_GRAPHML,
    ),
    ("a map layer", (".kml", ".kmz", ".fgb"), rb"(?s)\s*<.*opengis\.net/(gml|kml)", _TO_GEOJSON),
    ("a spreadsheet other than .xlsx", (".ods", ".xlsb"), rb"\xd0\xcf\x11\xe0", "Save it as .xlsx or CSV."),
    ("a Matrix Market file", (), rb"%%MatrixMarket", _TO_TABLE),
    ("a GEXF file", (".gexf",), rb"(?s)\s*<.*<gexf", "Export it as GraphML."),
    ("a Graphviz file", (".gv",), rb"\s*(strict\s+)?(di)?graph\s+[\w\" ]*\{", "Convert it with: gv2gml FILE"),
    ("a Parquet file", (".parquet",), rb"PAR1\x15", _TO_TABLE),
    ("a web page", (), rb"(?i)\s*<(!doctype html|html)", "Download the raw file instead."),
    ("a Git LFS pointer", (), rb"version https://git-lfs", "Fetch its content with: git lfs pull"),
    (
        "an archive",
        (".zip", ".7z", ".tar", ".tgz"),
        rb"(?s).{257}ustar",
        "Unpack it and open the network's file.",
    ),
)


def foreign_kind(path: Path, head: bytes = b"") -> str | None:
    """What to tell the user about a kind of file that we know and don't read."""
    for kind, extensions, magic, cure in _FOREIGN:
        if plain_name(path).endswith(extensions) or re.match(magic, head):
            return f"this is {kind}, which kmva doesn't read. {cure}"
    return None


def detect_format(file: InputFile) -> str:
    if advice := foreign_kind(file.path, file.data[:2000]):
        raise file.error(advice)
    if file.data.startswith(b"PK\x03\x04"):
        return "xlsx"
    head = _head(file)
    format = _BY_EXTENSION.get(Path(plain_name(file.path)).suffix) or _by_content(head)
    if format == "gml" and head.startswith("<"):
        return "graphml"
    if format == "table" and all(name in head.lower() for name in ("link_id", "from_node_id", "to_node_id")):
        return "gmns"
    return format


def _by_content(head: str) -> str:
    head = re.sub(r"(?m)^[#%].*\n", "", head)
    flags = re.IGNORECASE | re.MULTILINE
    return next(
        (format for format, pattern in _BY_CONTENT.items() if re.search(pattern, head, flags)), "table"
    )


def _head(file: InputFile) -> str:
    text = file.data[: 2**15].decode(marked_encoding(file.data) or "utf-8", errors="replace")
    return "\n".join(" ".join(line.split()) for line in text.lstrip("\ufeff").splitlines() if line.strip())
