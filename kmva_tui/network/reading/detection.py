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
    ".xml": "graphml",
    ".paj": "pajek",
    ".osm": "osm",
    ".pbf": "osm",
    **dict.fromkeys((".shp", ".gpkg", ".fgb", ".kml"), "layer"),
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

_TO_LAYER = "Save it as a GeoPackage."
_TO_TABLE = "Save its arcs as CSV, with the columns from, to and length."
HDF5 = b"\x89HDF\r\n"
_BINARY = {
    "osm": rb"(?s).{4}\n\tOSMHeader",
    "layer": rb"\x00\x00\x27\x0a|SQLite format 3\x00|fgb\x03fgb",
}
_BY_XML_ROOT = {"osm": "osm", "kml": "layer", "network": "matsim"}
# What each is, its extensions, how it begins, and the way out.
_FOREIGN = (
    ("a part of a shapefile", (".shx", ".dbf", ".prj", ".cpg"), b"(?!)", "Open the .shp file beside it."),
    ("an OpenStreetMap file in o5m", (".o5m",), rb"\xff\xe0\x04o5m", "Download it as .osm.pbf."),
    ("a list of changes to OpenStreetMap", (".osc",), rb"(?s)\s*<.*<osmChange", "Download an extract."),
    ("Overpass's own JSON", (), rb'(?s)\s*\{.*"osm3s"', "Export it as GeoJSON, or ask for [out:xml]."),
    ("a map layer in OGC's GML", (), rb"(?s)\s*<(?!.*<kml).*opengis\.net/gml", _TO_LAYER),
    ("a MapInfo or CAD layer", (".mif", ".dxf", ".dwg"), rb"!table\s", _TO_LAYER),
    ("a GDAL file that only refers to others", (".vrt",), rb"(?s)\s*(<.*)?<OGRVRT", "Open the layer itself."),
    ("a TopoJSON file", (".topojson",), rb'(?s)\s*\{.{0,200}"type"\s*:\s*"Topology"', _TO_LAYER),
    (
        "a SUMO network",
        (".net.xml",),
        rb"(?s)\s*(<.*)?<net\s|.*Eclipse SUMO",
        "Its net2geojson.py makes GeoJSON of it.",
    ),
    ("an OpenDRIVE file", (".xodr",), rb"(?s)\s*(<.*)?<OpenDRIVE", _TO_LAYER),
    ("a Visum network", (), rb"(\xef\xbb\xbf)?\$VISION", "Export its links as a shapefile."),
    ("an Arrow or Feather file", (".feather", ".arrow"), rb"ARROW1|FEA1", _TO_TABLE),
    ("a MATLAB file", (".mat",), rb"MATLAB \d", _TO_TABLE),
    (
        "a Python pickle",
        (".pkl", ".pickle", ".gpickle"),
        rb"\x80[\x04\x05]\x95",
        "Save the graph as GraphML.",
    ),
    ("a spreadsheet other than .xlsx", (".ods", ".xlsb"), rb"\xd0\xcf\x11\xe0", "Save it as .xlsx or CSV."),
    ("a Matrix Market file", (), rb"%%MatrixMarket", _TO_TABLE),
    ("a GEXF file", (".gexf",), rb"(?s)\s*<.*<gexf", "Export it as GraphML."),
    ("a Graphviz file", (".gv",), rb"\s*(strict\s+)?(di)?graph\s+[\w\" ]*\{", "Convert it with: gv2gml FILE"),
    ("a Parquet file", (".parquet",), rb"PAR1\x15", _TO_TABLE),
    ("a web page", (), rb"(?i)\s*<(!doctype html|html)", "Download the raw file instead."),
    ("a Git LFS pointer", (), rb"version https://git-lfs", "Fetch its content with: git lfs pull"),
    (
        "an archive",
        (".7z", ".rar", ".tar", ".tgz"),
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
    if file.data.startswith(HDF5):
        raise file.error("this is an HDF5 file. If it is an OMX trip table, give it to --demand.")
    if file.data.startswith(b"PK\x03\x04"):
        return (
            "xlsx"
            if b"xl/workbook" in file.data or plain_name(file.path).endswith((".xlsx", ".xlsm"))
            else "layer"
        )
    if format := next((name for name, magic in _BINARY.items() if re.match(magic, file.data)), None):
        return format
    head = _head(file)
    if is_sndlib(head):
        return "sndlib"
    if (root := re.match(r"(?s)(?:\s*<(?:\?.*?\?|!--.*?--|![^->][^>]*)>)*+\s*<(\w+)", head)) and root[
        1
    ] in _BY_XML_ROOT:
        return _BY_XML_ROOT[root[1]]
    format = _BY_EXTENSION.get(Path(plain_name(file.path)).suffix) or _by_content(head)
    if format == "gml" and head.startswith("<"):
        return "graphml"
    if format == "table" and all(name in head.lower() for name in ("link_id", "from_node_", "to_node_id")):
        return "gmns"
    return format


def is_sndlib(head: str) -> bool:
    return bool(re.match(r"(?is)\s*(\?sndlib|<.*(sndlib\.zib\.de|<networkStructure))", head[:4000]))


def _by_content(head: str) -> str:
    head = re.sub(r"(?m)^[#%].*\n", "", head)
    flags = re.IGNORECASE | re.MULTILINE
    return next(
        (format for format, pattern in _BY_CONTENT.items() if re.search(pattern, head, flags)), "table"
    )


def _head(file: InputFile) -> str:
    text = file.data[: 2**15].decode(marked_encoding(file.data) or "utf-8", errors="replace")
    return "\n".join(" ".join(line.split()) for line in text.lstrip("\ufeff").splitlines() if line.strip())
