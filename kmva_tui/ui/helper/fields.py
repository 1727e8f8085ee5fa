"""Which of the form's fields could do nothing for a network."""

from kmva_tui.network.model import Network

_TABLES = ("table", "xlsx", "gmns")
_LINES = ("geojson", "layer")


def idle_fields(network: Network) -> frozenset[str]:
    format, details = network.reading.format, network.reading.details
    titles = {title.casefold() for title in (*network.columns, *network.text_columns)}
    is_file = "bundled" not in details
    applies = {
        "format": is_file,
        "skip_invalid": is_file,
        "encoding": "encoding" in details,
        "mode": "mode" in details or not titles.isdisjoint({"highway", "modes", "allowed_uses"}),
        "direction": is_file and format != "osm" and (len(titles) > 1 or "direction from" in details),
        "snap": format in _LINES,
        "layer": format == "layer",
        **dict.fromkeys(("from_column", "to_column"), is_file and format in (*_TABLES, *_LINES, "json")),
        "decimal": format in _TABLES,
        "sheet": format == "xlsx",
        "two_way": not network.undirected.all(),
        "group": len(titles) > 1,
        "cost": bool(network.columns or network.node_columns),
    }
    return frozenset(name for name, does in applies.items() if not does)
