"""A defence as one run: its state is that of the defence to advise just now."""

from dataclasses import replace

from kmva_tui.algorithms.contract import Algorithm
from kmva_tui.algorithms.ledger import Ledger
from kmva_tui.algorithms.state import Standing, State
from kmva_tui.problem.result import Point, finite
from kmva_tui.problem.tolerance import exceeds
from kmva_tui.runs.defence.search import DefenceSearch
from kmva_tui.runs.defence.trials import Trial, advisable


class DefenceLedger(Ledger):
    _search: DefenceSearch | None = None

    def solve(self, algorithm: Algorithm, seed: int) -> None:
        self._search = DefenceSearch(algorithm, self, seed)
        self._search.run()

    def _state(self) -> State:
        state = super()._state()
        if (search := self._search) is None:
            return state
        trials = search.attacker.trials.snapshot(search.attacker.unfinished)
        answer = advisable(trials, search.most)
        rows = _table(search, trials, answer)
        naive = next((trial for trial in trials if trial.defended == search.naive), None)
        ties = answer.ties if answer.ties and answer.ties.distance >= answer.distance else None
        return replace(
            state,
            distance=answer.distance,
            first=answer.worst.closed,
            tied=ties.tied if ties else (),
            distinct=ties.distinct if ties else (),
            all_sets=bool(ties and ties.all_sets),
            all_distinct=bool(ties and ties.all_distinct),
            bound=self.increase(answer.guarantee),
            optimal=rows[-1].is_optimal,
            evaluations=search.attacker.evaluations,
            defences=tuple(rows),
            naive_defence=search.attacker.trials.standing(naive, len(naive.defended)) if naive else None,
        )

    def _point(self) -> Point:
        point = super()._point()
        if (search := self._search) is None:
            return point
        answer = advisable(search.attacker.trials.snapshot(search.attacker.unfinished), search.most)
        figures = {
            "evaluations": search.attacker.evaluations,
            "best": finite(self.increase(answer.distance)),
            "bound": finite(self.increase(answer.guarantee)),
            "series": {"solves": float(search.attacker.solves)},
        }
        return point.model_copy(update=figures)


def _table(search: DefenceSearch, trials: list[Trial], answer: Trial) -> list[Standing]:
    """Leaves out the numbers of which nothing is known yet, and those beyond an increase of 0."""
    standing, size = search.attacker.trials.standing, len(answer.defended)
    is_harmless = not exceeds(answer.distance, search.attacker.attacks.baseline)
    last = standing(answer, size if is_harmless else search.most)
    sizes, rows, best = {len(trial.defended) for trial in trials}, [], answer
    for most in range(last.allowed if last.is_optimal else min(size + 1, last.allowed)):
        if most in sizes:
            best = advisable(trials, most) if most < size else answer
        if (row := standing(best, most)).is_optimal or len(best.defended) == most:
            rows.append(row)
    return [*rows, last]
