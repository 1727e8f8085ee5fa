"""Results as tables."""

from collections.abc import Iterable, Sequence

from kmva_tui.history.records import Run
from kmva_tui.problem.question import Question
from kmva_tui.problem.result import Closure, ClosureId, Effect, Ranked, Ranking, Result, Stretch
from kmva_tui.report.defence import defences_grid
from kmva_tui.report.grid import Grid
from kmva_tui.report.sentences import found_text, local_time, trips_text
from kmva_tui.text import duration, number, percent
from kmva_tui.units import Unit, amount, amounts, is_time

SHOWN_ARCS = 4
_CLOSURE_HEADINGS = ("Where", "Name", "Link id", "Cost")
_EFFECT_HEADINGS = ("Alone", "Contribution")
_TRIP_HEADINGS = ("Trips", "Cut off")
_NUMERIC = (
    *_TRIP_HEADINGS,
    *_EFFECT_HEADINGS,
    "Arc",
    "Cost",
    "Rank",
    "Distance",
    "Increase",
    "Change",
    "Run",
    "Time",
)


def sections(result: Result) -> list[tuple[str, Grid]]:
    """All of an answer's tables that have something to say, with their titles."""
    ties = ties_grid(result)
    found = [
        ("Protect", defended_grid(result)),
        ("The worst closures that remain" if result.defended else "", closures_grid(result)),
        ("Pairs that lose most", losses_grid(result)),
        *[(ties_title(result), ties)] * (len(ties.rows) > 1),
        *[("The best for each number", defences_grid(result))] * (len(result.defences) > 1),
    ]
    return [(title, grid) for title, grid in found if grid.rows]


def closure_rows(result: Result) -> list[Stretch]:
    """The first of the best sets, and then what was idle in it."""
    first = distinct_ties(result)[0] if result.sets else []
    idle = (each for each in result.effects if not any(each.id in stretch.ids for stretch in first))
    described = _described(result)
    return [*first, *(_alone(described[each.id]) for each in idle)]


def closures_grid(result: Result) -> Grid:
    rows = [_stretch_cells(result, stretch) for stretch in closure_rows(result)]
    headings = (_id_heading(result.closures), *_CLOSURE_HEADINGS, *_EFFECT_HEADINGS)
    return Grid(headings, rows, _NUMERIC).without_empty_columns()


def answer_grid(result: Result) -> tuple[Grid, list[Stretch]]:
    """What to protect and what closes in one table, and what each row stands for."""
    described, closed = _described(result), closure_rows(result)
    rows = [["protect", *_closure_cells(described[each]), "", ""] for each in result.defended]
    rows += [["closed" * bool(result.defended), *_stretch_cells(result, stretch)] for stretch in closed]
    headings = ("", _id_heading(result.closures), *_CLOSURE_HEADINGS, *_EFFECT_HEADINGS)
    keys = [*(_alone(described[each]) for each in result.defended), *closed]
    return Grid(headings, rows, _NUMERIC).without_empty_columns(), keys


def defended_grid(result: Result) -> Grid:
    described = _described(result)
    rows = [_closure_cells(described[each]) for each in result.defended]
    return Grid((_id_heading(result.closures), *_CLOSURE_HEADINGS), rows, _NUMERIC).without_empty_columns()


def what_if_grid(result: Result, on_route: list[Closure]) -> Grid:
    described = _described(result)
    rows = [
        ["closed", *_closure_cells(described[each.id]), *_effect_cells(each, result.unit)]
        for each in result.effects
    ]
    rows += [["on route", *_closure_cells(closure), "", ""] for closure in on_route]
    headings = ("State", _id_heading([*result.closures, *on_route]), *_CLOSURE_HEADINGS, *_EFFECT_HEADINGS)
    return Grid(headings, rows, _NUMERIC).without_empty_columns()


def distinct_ties(result: Result) -> list[list[Stretch]]:
    """A run that is going, or was stored before stretches were, may have only its sets."""
    described = _described(result)
    return result.ties or [[_alone(described[each]) for each in closed] for closed in result.sets]


def one_choice(tie: list[Stretch], result: Result) -> list[ClosureId]:
    """As like the first set as it can be."""
    ordered = (
        sorted(stretch.ids, key=lambda each: each not in result.sets[0])[: stretch.closed] for stretch in tie
    )
    return [each for ids in ordered for each in ids]


def ties_grid(result: Result) -> Grid:
    """Each by what it doesn't share with all the others."""
    ties = distinct_ties(result)
    shared = [each for each in ties[0] if all(each in tie for tie in ties)] if len(ties) > 1 else []
    rows = [
        [
            ", ".join(map(str, one_choice(tie, result))),
            "; ".join(each.words for each in tie if each not in shared),
        ]
        for tie in ties
    ]
    return Grid(
        (f"{_id_heading(result.closures)}s", "Differs in" if shared else "Where"), rows, is_sample=True
    )


def ties_title(result: Result) -> str:
    ties = distinct_ties(result)
    has_stretches = any(len(each.ids) > each.closed for tie in ties for each in tie)
    is_whole = result.all_ties or result.all_sets
    title = f"{len(ties)} tied sets{' that really differ' * has_stretches}"
    return title if is_whole else f"{title} (there may be more)"


def losses_grid(result: Result) -> Grid:
    rows = [
        [
            each.origin,
            each.destination,
            trips_text(each.trips),
            *(
                (amount(each.baseline, result.unit), "cut")
                if each.distance is None
                else amounts(each.baseline, each.distance, result.unit)
            ),
            _or_cut(each.loss, result.unit),
        ]
        for each in result.losses
    ]
    headings = ("Origin", "Destination", "Trips", "Before", "After", "Trips × increase")
    return Grid(headings, rows, headings[2:], is_sample=True)


def harms_grid(ranking: Ranking, limit: int | None = None) -> Grid:
    rows = [
        [
            str(place),
            *_closure_cells(link),
            *_trip_cells(link),
            amount(link.distance, ranking.unit),
            amount(link.increase, ranking.unit),
            f"+{percent(link.increase / ranking.baseline)}" if ranking.baseline else "",
        ]
        for place, link in enumerate(ranking.links[:limit], 1)
    ]
    headings = ("Rank", _id_heading(ranking.links), *_CLOSURE_HEADINGS, *_TRIP_HEADINGS)
    return Grid(
        (*headings, "Time" if is_time(ranking.unit) else "Distance", "Increase", "Change"), rows, _NUMERIC
    ).without_empty_columns()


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


def _described(result: Result) -> dict[ClosureId, Closure]:
    return {closure.id: closure for closure in result.closures}


def _alone(closure: Closure) -> Stretch:
    return Stretch(ids=[closure.id], closed=1, words=closure.label)


def _some(ids: Sequence[ClosureId], between: str) -> str:
    return between.join([*map(str, ids[:SHOWN_ARCS]), *"…" * (len(ids) > SHOWN_ARCS)])


def _stretch_cells(result: Result, stretch: Stretch) -> list[str]:
    """With the figures of its link in the first set. Those come once the run ends."""
    effects = {effect.id: effect for effect in result.effects}
    held = [each for each in stretch.ids if each in (effects or result.sets[0])]
    cells = _closure_cells(next(closure for closure in result.closures if closure.id == held[0]))
    if len(stretch.ids) > 1:
        cells = [_some(held, ", ") if len(held) > 1 else cells[0], stretch.words, "", "", cells[-1]]
    return [*cells, *_effect_cells(effects.get(held[0]), result.unit)]


def _closure_cells(closure: Closure) -> list[str]:
    """The words hold the name, and a way's id is of no use to their reader."""
    name = closure.group or ("" if closure.words or closure.name in (None, closure.id) else str(closure.name))
    return [
        _some(closure.arcs, "+") or str(closure.id),
        closure.words or (closure.place if closure.arcs else ""),
        name,
        "" if closure.words else closure.link_id or "",
        "" if closure.cost is None else number(closure.cost),
    ]


def _trip_cells(closure: Ranked) -> list[str]:
    return [trips_text(trips) if trips else "" for trips in (closure.trips, closure.trips_cut)]


def _effect_cells(effect: Effect | None, unit: Unit | None) -> list[str]:
    if effect is None:
        return ["", ""]
    return [_or_cut(effect.alone, unit), _contribution(effect, unit)]


def _contribution(effect: Effect, unit: Unit | None) -> str:
    """Of two closures along one road, each does harm, yet either could reopen."""
    if not effect.idle:
        return _or_cut(effect.contribution, unit)
    return "idle" if effect.alone == 0 else "covered"


def _or_cut(value: float | None, unit: Unit | None) -> str:
    return "cut" if value is None else amount(value, unit)
