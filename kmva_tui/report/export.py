"""Runs and rankings as files for spreadsheets, programs, GIS and people.

Maps need igraph, which the plain formats don't, so they are imported when wanted.
"""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from kmva_tui.errors import InputError
from kmva_tui.history.records import Run
from kmva_tui.history.store import Store
from kmva_tui.problem.result import Ranking
from kmva_tui.text import printable

if TYPE_CHECKING:
    from kmva_tui.problem.model import Problem
    from kmva_tui.report.maps.layers import Source

FORMATS = ("csv", "json", "geojson", "gpkg", "html")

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
# Programs may count columns, so new ones go last.
_LATER_COLUMNS = ("role", "undefended_increase", "words", "unit")
_RANKING_COLUMNS = (
    "rank",
    "id",
    "words",
    *_CLOSURE_COLUMNS[2:8],
    "trips",
    "trips_cut",
    "distance",
    "increase",
    "cuts",
    "unit",
)


def check_format(format: str) -> str:
    if format not in FORMATS:
        cause = f"Can't export as {format!r}." if format else "The file's name needs an extension."
        raise InputError(f"{cause} The formats are {', '.join(FORMATS)}.")
    return format


def export_runs(store: Store, run_ids: Sequence[int], format: str) -> str | bytes:
    check_format(format)
    runs = [store.run(run_id) for run_id in dict.fromkeys(run_ids)]
    if format == "csv":
        columns = (*_RUN_COLUMNS, *_RESULT_COLUMNS, *_CLOSURE_COLUMNS, *_LATER_COLUMNS)
        return csv_text(columns, ([row.get(name) for name in columns] for run in runs for row in _rows(run)))
    if format == "json":
        return json_text([run.as_json() for run in runs])
    if format == "html":
        from kmva_tui.report.page.pages import runs_page

        return runs_page(store, runs)
    return _for_gis([_source(store, run) for run in runs], format)


def export_ranking(
    problem: "Problem", location: str, whole: Ranking, format: str, top: int | None = None
) -> str | bytes:
    ranking = whole.top(top)
    if check_format(format) == "csv":
        rows = [vars(each) | {"rank": place, "cuts": False} for place, each in enumerate(ranking.links, 1)]
        rows = [
            row | {"unit": ranking.unit}
            for row in (*(vars(each) | {"cuts": True} for each in ranking.cuts), *rows)
        ]
        return csv_text(_RANKING_COLUMNS, ([row.get(name) for name in _RANKING_COLUMNS] for row in rows))
    if format == "json":
        return json_text(ranking.model_dump(mode="json"))
    if format == "html":
        from kmva_tui.report.page.pages import ranking_page

        return ranking_page(problem, location, whole, top)
    from kmva_tui.report.maps.features import ranking_features
    from kmva_tui.report.maps.layers import Source

    return _for_gis([Source(problem.network, ranking_features(problem, ranking), {})], format)


def _source(store: Store, run: Run) -> "Source":
    from kmva_tui.fitness.evaluator import Evaluator
    from kmva_tui.report.maps.features import run_features
    from kmva_tui.report.maps.layers import Source
    from kmva_tui.runs.stored import stored_problem

    problem = stored_problem(store, run.request)
    features = run_features(Evaluator(problem), run.result) if run.result else ()
    return Source(problem.network, features, {"run": run.id})


def _for_gis(sources: "list[Source]", format: str) -> str | bytes:
    from kmva_tui.report.maps import layers

    return layers.geopackage(sources) if format == "gpkg" else json_text(layers.feature_collection(sources))


def json_text(value: object) -> str:
    return json.dumps(value, allow_nan=False) + "\n"


def csv_text(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(
        [_inert(cell) for cell in row] for row in [headings, *rows]
    )
    return buffer.getvalue()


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
