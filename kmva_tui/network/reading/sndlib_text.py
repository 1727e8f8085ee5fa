"""SNDlib's two forms, text and XML, which hold a network and its demands in one file."""

import re
from collections.abc import Iterator

from kmva_tui.network.reading.inputs import InputFile, quoted
from kmva_tui.network.reading.xml_text import Item, items

_XML_NAMES = {"routingCost": "routing_cost", "setupCost": "setup_cost", "demandValue": "trips"}
_XML_KEPT = ("id", "x", "y", "source", "target", *_XML_NAMES, "coordinatesType")
_ENDS = r"(?P<id>\S+) \( (?P<source>\S+) (?P<target>\S+) \)"
_ROWS = {
    "NODES": ("node", re.compile(r"(?P<id>[^\s()]+)(?: \( (?P<x>\S+) (?P<y>\S+) \))?")),
    "LINKS": (
        "link",
        re.compile(_ENDS + r" (?P<capacity>\S+) \S+ (?P<routing_cost>\S+) (?P<setup_cost>\S+) \(.*\)"),
    ),
    "DEMANDS": ("demand", re.compile(_ENDS + r" \S+ (?P<trips>\S+) \S+")),
}


def sndlib_items(file: InputFile) -> Iterator[Item]:
    """Each node, link and demand; and for XML, the list of nodes, which says what the coordinates are."""
    if not file.text.lstrip().startswith("<"):
        yield from _text_items(file)
        return
    for item in items(file, "nodes", "node", "link", "demand"):
        yield item._replace(
            values={_XML_NAMES.get(key, key): item.values[key] for key in _XML_KEPT if key in item.values}
        )


def _text_items(file: InputFile) -> Iterator[Item]:
    section, depth, opened = "", 0, 0
    for line, raw in file.lines():
        text = " ".join(re.findall(r"[()]|[^\s()]+", raw.partition("#")[0]))
        if not text or text.startswith("?"):
            continue
        if not depth:
            section, opened = text.split()[0].upper(), line
        elif section in _ROWS and text != ")":
            tag, pattern = _ROWS[section]
            if found := pattern.fullmatch(text):
                yield Item(tag, line, {key: value for key, value in found.groupdict().items() if value})
            elif file.text.endswith(raw):
                break
            else:
                file.reject(line, f"expected a {tag} of SNDlib's, found {quoted(text)}")
                continue
        depth = max(depth + text.count("(") - text.count(")"), 0)
    if depth:
        raise file.error(f"{quoted(section)} is never closed, so the file seems cut short.", opened)
