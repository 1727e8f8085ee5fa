"""TNTP trip tables: `Origin 1`, then entries such as `2 : 100.0;`."""

import re

import numpy as np

from kmva_tui.network.reading import limits
from kmva_tui.network.reading.formats.tntp import Sections
from kmva_tui.network.reading.inputs import InputFile, quoted
from kmva_tui.network.reading.nodes import whole_number
from kmva_tui.network.reading.tables.numerals import parse_number
from kmva_tui.network.reading.tables.records import Records

_ORIGIN = re.compile(r"\s*origin\s*(\d{1,18})\b\s*:?", re.IGNORECASE | re.ASCII)
_ENTRY = re.compile(r"(?<![^\s;])([^\s:;]+)\s*:\s*([^\s:;]+)")


def read_trips(file: InputFile) -> Records:
    """The columns origin, destination and trips."""
    sections = Sections.of(file)
    origins, destinations, trips, lines = [], [], [], []
    origin, listed = None, []
    for line, text in sections.rows:
        if match := _ORIGIN.match(text):
            origin, text = str(int(match[1])), text[match.end() :]
            listed.append(origin)
        if origin is None:
            raise file.error(
                f"expected 'Origin ZONE', found {quoted(text.strip())}. Is this a trip table?", line
            )
        if rest := _ENTRY.sub("", text).strip("; \t"):
            cause = f"expected 'ZONE : TRIPS;', found {quoted(rest)}. Correct it, or copy the file again."
            raise file.error(cause, line)
        for zone, amount in _ENTRY.findall(text):
            origins.append(origin)
            destinations.append(zone if (number := whole_number(zone)) is None else str(number))
            trips.append(amount)
            lines.append(line)
    table = Records(file, {"origin": origins, "destination": destinations, "trips": trips}, lines)
    _check_total(sections, table, listed)
    return table


def _check_total(sections: Sections, table: Records, origins: list[str]) -> None:
    """Totals are rounded, as are the entries, so a file that ends as a whole one does gets more slack."""
    text, line = sections.metadata.get("totalodflow", ("", 0))
    declared, trips = parse_number(text), table.numbers("trips")
    if not origins or not (trips >= 0).all():
        return  # These faults get messages of their own.
    zones = sections.count("numberofzones", "zones", limits.MAX_NODES)
    ends_whole = (len(origins) == zones or str(zones) in origins[-1:]) and sections.rows[-1][
        1
    ].rstrip().endswith(";")
    rounding = 0.5 * 10.0 ** -len(text.partition(".")[2])
    total = float(np.sum(trips))
    if declared - total > max(rounding, declared * (1e-3 if ends_whole else 1e-5)):
        raise sections.file.error(
            f"it declares {text} trips but holds {total:.10g}, so it seems cut short. "
            "Copy it again, or correct the total.",
            line,
        )
