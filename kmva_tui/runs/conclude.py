"""Making results: quickly while a search runs, and with checks and explanations when it ends."""

import math
from dataclasses import replace

from kmva_tui.algorithms.best import without_idle
from kmva_tui.algorithms.state import Standing, State
from kmva_tui.algorithms.stretches import Tie, Widener
from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.fitness.plain import pair_distances, total_distance
from kmva_tui.fitness.plain_ties import tied_distances
from kmva_tui.network.model import Floats
from kmva_tui.pausing import clock
from kmva_tui.problem.model import Closed, Problem
from kmva_tui.problem.result import Defence, Result, finite
from kmva_tui.problem.tolerance import difference, exceeds
from kmva_tui.runs import describe, losses
from kmva_tui.text import number

EXPLAIN_SECONDS = 3.0


def so_far(problem: Problem, state: State) -> Result:
    """Needs no search, so its sets are unchecked and may hold idle closures."""
    sets = state.tied or ([state.first] if state.first else [])
    increase = difference(state.distance, state.baseline)
    distinct = sorted(state.distinct, key=lambda tie: not tie.covers(sets[0]))
    named = state.first.union(*sets, *(each.defended | each.closed for each in state.standings))
    defences = [_defence(problem, each, state.baseline) for each in state.defences]
    return Result(
        baseline=state.baseline,
        distance=finite(state.distance),
        increase=increase,
        disconnected=increase is None,
        optimal=state.optimal,
        upper_bound=increase if state.optimal else finite(state.bound),
        sets=[describe.ids(problem, closed) for closed in sets],
        all_sets=state.all_sets,
        ties=[[describe.stretch(problem, *each) for each in tie.stretches] for tie in distinct],
        all_ties=state.all_distinct,
        unit=problem.network.reading.unit,
        closures=[describe.closure(problem, member) for member in sorted(named)],
        defended=defences[-1].defended if defences else [],
        undefended_increase=defences[0].increase if defences else None,
        defences=defences,
        naive_defence=_defence(problem, state.naive_defence, state.baseline) if state.naive_defence else None,
        evaluations=state.evaluations,
        searches=state.searches,
        seconds=state.seconds,
        engine=state.engine,
        progress=state.progress,
        estimated_seconds_left=state.seconds_left,
        phase=state.phase,
        notices=[*problem.network.reading.notices, *problem.notices],
        trace=state.trace,
    )


def _defence(problem: Problem, standing: Standing, baseline: float) -> Defence:
    increase = difference(standing.distance, baseline)
    return Defence(
        allowed=standing.allowed,
        defended=describe.ids(problem, standing.defended),
        closed=describe.ids(problem, standing.closed),
        increase=increase,
        upper_bound=increase if standing.is_guaranteed else difference(standing.guarantee, baseline),
        lower_bound=difference(standing.floor, baseline)
        if exceeds(standing.distance, standing.floor)
        else increase,
        guaranteed=standing.is_guaranteed,
        optimal=standing.is_optimal,
    )


def conclude(evaluator: Evaluator, state: State, *, hurried: bool = False, widens: bool = True) -> Result:
    """The final result, with every set evaluated again by plain igraph.

    Explaining takes a few searches for each closure. After a cancel or a time limit, it may be given up.
    """
    problem, deadline = evaluator.problem, clock() + (EXPLAIN_SECONDS if hurried else math.inf)

    def check_time() -> None:
        if clock() > deadline:
            raise TimeoutError

    evaluator.before_search = check_time
    try:
        result, best = _explained(evaluator, state, widens=widens)
    except TimeoutError:
        result, best = (
            so_far(
                problem, replace(state, tied=(), distinct=(), all_sets=False, all_distinct=False, phase="")
            ),
            state.first,
        )
        result.notices.append("There was no time to see what each closure adds, so some may be idle.")
    evaluator.before_search = lambda: None
    distances = _verify(problem, best, state.distance)
    for closed, distance in {(each.closed, each.distance) for each in state.standings if each.closed != best}:
        _verify(problem, closed, distance)
    before, after = (describe.route_darts(evaluator, closed) for closed in (Closed(), best))
    checked = {
        "losses": losses.losses(problem, distances),
        "trips_cut": losses.trips_cut(problem, distances),
        "trips_capped": losses.trips_capped(problem, distances),
        "cut_off": list(losses.cut_off(problem, distances)),
        "route_before": describe.route_names(problem, before),
        "route_after": describe.route_names(problem, after),
        "streets_before": describe.route_streets(problem, before),
        "streets_after": describe.route_streets(problem, after),
        "verified": True,
    }
    return result.model_copy(update=checked)


def _explained(evaluator: Evaluator, state: State, *, widens: bool) -> tuple[Result, Closed]:
    """With idle closures set apart and the ties checked; and the first of its sets."""
    tied = list(state.tied or [without_idle(evaluator, state.first, state.distance)])
    # The set that came with idle closures goes first, so that they can be shown with it.
    tied.sort(key=lambda closed: (not closed < state.first, len(closed), sorted(closed)))
    if (
        state.distinct and not state.all_sets
    ):  # the first tie found has had most effort spent on its stretches
        tied.sort(key=lambda closed: not state.distinct[0].covers(closed))
    best = tied[0]
    for distance in tied_distances(evaluator.problem, tied[1:], state.distance):
        _confirm(distance, state.distance)
    idle = state.first - best if best < state.first else Closed()
    state = state.with_standings(
        lambda each: replace(each, closed=without_idle(evaluator, each.closed, each.distance))
    )
    distinct = _distinct(evaluator, state, tied) if widens and best else ()
    result = so_far(
        evaluator.problem, replace(state, tied=tuple(tied), distinct=distinct, first=best | idle, phase="")
    )
    sets = result.sets if best else []
    explanations = {
        "sets": sets,
        "effects": describe.effects(evaluator, best, idle, state.distance),
        "stretches": [
            each.ids for tie in result.ties[:1] for one in sets[0] for each in tie if one in each.ids
        ],
    }
    return result.model_copy(update=explanations), best


def _distinct(evaluator: Evaluator, state: State, tied: list[Closed]) -> tuple[Tie, ...]:
    attacker = evaluator.defending(state.defences[-1].defended) if state.defences else evaluator
    attacker.before_search = evaluator.before_search
    widener, distinct = Widener(attacker, state.distance), list(state.distinct)
    for closed in tied:
        if not any(tie.covers(closed) for tie in distinct):
            distinct.append(widener.widen(closed))
    return tuple(distinct)


def what_if(evaluator: Evaluator, closed: Closed) -> Result:
    """The result of closing exactly this set."""
    problem = evaluator.problem
    state = State(evaluator.baseline, evaluator.distance(closed), closed, (closed,), evaluations=1)
    result = conclude(evaluator, state, widens=False)
    if (budget := problem.question.budget) is not None and not problem.affords(closed):
        result.notices.append(
            f"This set costs {number(problem.cost(closed))}, over the budget of {budget:g}."
        )
    return result


def _verify(problem: Problem, closed: Closed, claimed: float) -> Floats:
    distances = pair_distances(problem, closed)
    _confirm(total_distance(problem, distances), claimed)
    return distances


def _confirm(distance: float, claimed: float) -> None:
    if not math.isclose(distance, claimed, rel_tol=1e-9):
        raise RuntimeError(
            f"The search found a distance of {claimed!r}, but plain igraph finds {distance!r}."
        )
