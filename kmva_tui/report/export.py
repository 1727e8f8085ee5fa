"""Runs as files for spreadsheets, programs and GIS."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from kmva_tui.errors import InputError
from kmva_tui.history.records import Run
from kmva_tui.history.store import Store
from kmva_tui.paths import expanded
from kmva_tui.text import printable

FORMATS = ("csv", "json", "geojson")

_RUN_COLUMNS = ("run", "status", "network", "question", "algorithm", "seed", "run_name", "note")
_RESULT_COLUMNS = (
    "baseline",
    "distance",
    "increase",
    "disconnected",
    "optimal",
    "upper_bound",
    "evaluations",
    "seconds",
)
_CLOSURE_COLUMNS = ("set", "id", "tail", "head", "link_id", "name", "length", "cost", "alone", "contribution")
_DEFENCE_COLUMNS = ("role", "undefended_increase")


def export(store: Store, run_ids: Sequence[int], format: str) -> str:
    if format not in FORMATS:
        raise InputError(f"Can't export as {format!r}. The formats are {', '.join(FORMATS)}.")
    runs = [store.run(run_id) for run_id in dict.fromkeys(run_ids)]
    if format == "csv":
        columns = (*_RUN_COLUMNS, *_RESULT_COLUMNS, *_CLOSURE_COLUMNS, *_DEFENCE_COLUMNS)
        return csv_text(columns, ([row.get(name) for name in columns] for run in runs for row in _rows(run)))
    if format == "json":
        return json_text([run.as_json() for run in runs])
    from kmva_tui.report.geojson import feature_collection  # it needs igraph, which the others don't

    return json_text(feature_collection(store, runs))


def format_of(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def json_text(value: object) -> str:
    return json.dumps(value, allow_nan=False) + "\n"


def csv_text(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(
        [_inert(cell) for cell in row] for row in [headings, *rows]
    )
    return buffer.getvalue()


def check_new_file(path: Path) -> None:
    if expanded(path).exists():
        raise InputError(f"{path} already exists, and is untouched. Choose another name.")
    if not expanded(path).parent.is_dir():
        raise InputError(f"Can't write {path}: there is no folder {path.parent}.")


def write_file(path: Path, text: str) -> None:
    check_new_file(path)
    # Excel reads UTF-8 as such only after a byte-order mark.
    encoding = "utf-8-sig" if format_of(path) == "csv" and not text.isascii() else "utf-8"
    try:
        with expanded(path).open("x", encoding=encoding) as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"Can't write {path}: {error.strerror}.") from None


def _inert(cell: object) -> object:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe comes first."""
    if not isinstance(cell, str):
        return cell
    text = printable(cell)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith("\t") else text


def _rows(run: Run) -> Iterator[dict[str, Any]]:
    """One for each link to protect and each closure of each best set, or a single one if there is none."""
    request, result = run.request, run.result
    texts = {
        "network": request.network.name,
        "question": request.question_text,
        "run_name": run.name,
        "name": None,
    }
    shared = run.as_json() | texts
    if result is None or not (result.sets or result.defended):
        yield shared
        return
    closures = {closure.id: vars(closure) for closure in result.closures}
    effects = {effect.id: vars(effect) for effect in result.effects}
    for each in result.defended:
        yield shared | {"role": "defended"} | closures[each]
    shared["role"] = "closed"
    for place, closed in enumerate(result.sets, 1):
        for each in closed:
            yield shared | {"set": place} | closures[each] | (effects.get(each, {}) if place == 1 else {})
