"""Tables of origins alone, whose trips go to the nearest of some places."""

from collections.abc import Sequence

from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.numerals import is_number
from kmva_tui.network.reading.tables.records import Records, listed

TRIPS = ("trips", "demand", "flow", "volume", "od", "odflow", "count", "passengers", "vehicles", "total")
_AMOUNTS = {*TRIPS, "people", "population", "pop", "residents", "households", "weight"}
_ORIGINS = {"origin", "from", "o", "source", "zone", "taz", "node"}


def is_origins_header(cells: Sequence[str]) -> bool:
    return not any(map(is_number, cells)) and bool(_named(cells, _AMOUNTS | _ORIGINS))


def origin_columns(table: Records) -> tuple[str, str]:
    """Those of the origins and of the trips: by their names or, where there are only two, by their order."""
    names = list(table.columns)
    amounts = _named(names, _AMOUNTS)
    origins = [name for name in _named(names, _ORIGINS) if name not in amounts]
    if len(names) == 2:
        origins = origins or [name for name in names if name not in amounts][:1]
        amounts = amounts or [name for name in names if name not in origins]
    if len(origins) != 1 or len(amounts) != 1:
        raise table.input.error(
            f"can't tell the origins and their trips from the columns {listed(names)}. "
            "Name two of them origin and trips, and no other like those."
        )
    return origins[0], amounts[0]


def _named(names: Sequence[str], words: set[str]) -> list[str]:
    return [name for name in names if not words.isdisjoint(vocabulary.words(name))]
