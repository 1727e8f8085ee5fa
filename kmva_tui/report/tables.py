"""Results as tables."""

from collections.abc import Iterable

from kmva_tui.history.records import Run
from kmva_tui.problem.question import Question
from kmva_tui.problem.result import Closure, Effect, Ranked, Ranking, Result
from kmva_tui.report.grid import Grid
from kmva_tui.report.sentences import found_text, local_time
from kmva_tui.text import duration, number, percent

SHOWN_ARCS = 4
_CLOSURE_HEADINGS = ("Where", "Name", "Link id", "Cost")
_TRIP_HEADINGS = ("Trips", "Cut off")
_NUMERIC = (
    *_TRIP_HEADINGS,
    "Arc",
    "Cost",
    "Alone",
    "Contribution",
    "Rank",
    "Distance",
    "Increase",
    "Change",
    "Run",
    "Time",
)


def closures_grid(result: Result) -> Grid:
    """The first of the best sets. Its effects are known only once the run has ended."""
    described = {closure.id: closure for closure in result.closures}
    effects: dict[int | str, Effect | None] = {effect.id: effect for effect in result.effects}
    rows = [
        [*_closure_cells(described[each]), *_effect_cells(effect)]
        for each, effect in (effects or dict.fromkeys(result.sets[0] if result.sets else ())).items()
    ]
    headings = (_id_heading(result.closures), *_CLOSURE_HEADINGS, "Alone", "Contribution")
    return Grid(headings, rows, _NUMERIC).without_empty_columns()


def defended_grid(result: Result) -> Grid:
    rows = [_closure_cells(closure) for closure in result.closures if closure.id in set(result.defended)]
    return Grid((_id_heading(result.closures), *_CLOSURE_HEADINGS), rows, _NUMERIC).without_empty_columns()


def what_if_grid(result: Result, on_route: list[Closure]) -> Grid:
    described = {closure.id: closure for closure in result.closures}
    rows = [["closed", *_closure_cells(described[each.id]), *_effect_cells(each)] for each in result.effects]
    rows += [["on route", *_closure_cells(closure), "", ""] for closure in on_route]
    headings = (
        "State",
        _id_heading([*result.closures, *on_route]),
        *_CLOSURE_HEADINGS,
        "Alone",
        "Contribution",
    )
    return Grid(headings, rows, _NUMERIC).without_empty_columns()


def ties_grid(result: Result) -> Grid:
    """Each set by what it doesn't share with all the others."""
    described = {closure.id: closure for closure in result.closures}
    shared = set.intersection(*map(set, result.sets)) if len(result.sets) > 1 else set()
    rows = [
        [
            ", ".join(map(str, closed)),
            "; ".join(_place_and_name(described[each]) for each in closed if each not in shared),
        ]
        for closed in result.sets
    ]
    return Grid((f"{_id_heading(result.closures)}s", "Differs in" if shared else "Where"), rows)


def ties_title(result: Result) -> str:
    return f"{len(result.sets)} tied sets" + ("" if result.all_sets else " (there may be more)")


def losses_grid(result: Result) -> Grid:
    rows = [
        [
            each.origin,
            each.destination,
            number(each.trips),
            number(each.baseline),
            _or_cut(each.distance),
            _or_cut(each.loss),
        ]
        for each in result.losses
    ]
    headings = ("Origin", "Destination", "Trips", "Before", "After", "Trips × increase")
    return Grid(headings, rows, headings[2:])


def harms_grid(ranking: Ranking, limit: int | None = None) -> Grid:
    rows = [
        [
            str(place),
            *_closure_cells(link),
            *_trip_cells(link),
            number(link.distance),
            number(link.increase),
            f"+{percent(link.increase / ranking.baseline)}" if ranking.baseline else "",
        ]
        for place, link in enumerate(ranking.links[:limit], 1)
    ]
    headings = ("Rank", _id_heading(ranking.links), *_CLOSURE_HEADINGS, *_TRIP_HEADINGS)
    return Grid((*headings, "Distance", "Increase", "Change"), rows, _NUMERIC).without_empty_columns()


def cuts_grid(ranking: Ranking, limit: int | None = None) -> Grid:
    rows = [[*_closure_cells(cut), *_trip_cells(cut)] for cut in ranking.cuts[:limit]]
    headings = (_id_heading(ranking.cuts), *_CLOSURE_HEADINGS, *_TRIP_HEADINGS)
    return Grid(headings, rows, _NUMERIC).without_empty_columns()


def history_grid(runs: Iterable[Run], *, wide: bool) -> Grid:
    headings = ["Run", "Status", "Network", "Algorithm", "k", "Increase", "Proof", "Time", "Name"]
    rows = []
    for run in runs:
        question, result = run.request.question, run.result
        row = [
            str(run.id),
            run.status.value,
            run.request.network.name,
            run.request.method.algorithm,
            run.request.question_text if wide else _limit_text(question),
            found_text(run),
            "yes" if result and result.optimal else "",
            duration(result.seconds) if result else "",
            run.name,
        ]
        rows.append([*row, local_time(run.created_at)] if wide else row)
    if wide:
        headings = [*("Question" if each == "k" else each for each in headings), "Started"]
    return Grid(headings, rows, _NUMERIC)


def _limit_text(question: Question) -> str:
    defending = "" if question.defend is None else f", defend {question.defend}"
    return f"{question.k or f'budget {question.budget:g}'}{defending}"


def _id_heading(closures: Iterable[Closure]) -> str:
    return "Arc" if all(closure.arcs for closure in closures) else "Node"


def _closure_cells(closure: Closure) -> list[str]:
    return [
        "+".join([*map(str, closure.arcs[:SHOWN_ARCS]), *"…" * (len(closure.arcs) > SHOWN_ARCS)])
        or str(closure.id),
        closure.place if closure.arcs else "",
        closure.group or ("" if closure.name in (None, closure.id) else str(closure.name)),
        closure.link_id or "",
        "" if closure.cost is None else number(closure.cost),
    ]


def _trip_cells(closure: Ranked) -> list[str]:
    return [number(amount) if amount else "" for amount in (closure.trips, closure.trips_cut)]


def _effect_cells(effect: Effect | None) -> list[str]:
    if effect is None:
        return ["", ""]
    return [_or_cut(effect.alone), "idle" if effect.idle else _or_cut(effect.contribution)]


def _place_and_name(closure: Closure) -> str:
    return f"{closure.place} ({closure.name})" if closure.arcs and closure.name else closure.place


def _or_cut(value: float | None) -> str:
    return "cut" if value is None else number(value)
