"""Runs side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from kmva_tui.history.records import Run
from kmva_tui.history.store import BestKnown, Store
from kmva_tui.problem.result import ClosureId, finite
from kmva_tui.problem.tolerance import reaches
from kmva_tui.report.grid import Grid
from kmva_tui.report.sentences import context, file_text, found_text, gap_text
from kmva_tui.text import duration
from kmva_tui.units import Unit, amount


@dataclass(frozen=True)
class Comparison:
    """Each run is measured against the best in the whole history for its own question, never another's."""

    runs: Sequence[Run]
    best_known: dict[str, BestKnown | None]
    """By question key, in order of first appearance."""

    @classmethod
    def of(cls, store: Store, run_ids: Sequence[int]) -> "Comparison":
        runs = [store.run(run_id) for run_id in dict.fromkeys(run_ids)]
        keys = dict.fromkeys(run.request.question_key for run in runs)
        return cls(runs, {key: store.best_known(key) for key in keys})

    @property
    def same_question(self) -> bool:
        return len(self.best_known) == 1

    def question_number(self, run: Run) -> int:
        return list(self.best_known).index(run.request.question_key) + 1

    def question_lines(self) -> list[str]:
        firsts = {run.request.question_key: run for run in reversed(self.runs)}
        lines = (
            [] if self.same_question else ["These runs answer different questions, so they aren't ranked."]
        )
        share_file = not self.same_question and len(set(map(file_text, self.runs))) == 1
        for key, best in self.best_known.items():
            run = firsts[key]
            label = "" if self.same_question else f"Q{self.question_number(run)}: "
            asked = run.request.question_text if share_file else context(run)
            lines.append(f"{label}{asked}{_best_text(best, run.request.network.reading.unit)}")
        lines += [f"All on {file_text(self.runs[0])}"] * share_file
        return lines

    def results_grid(self) -> Grid:
        rows = [
            [
                str(run.id),
                "" if self.same_question else f"Q{self.question_number(run)}",
                run.name,
                run.request.method.algorithm,
                run.status.value,
                found_text(run),
                self._gap_text(run),
                "yes" if run.result and run.result.optimal else "",
                f"{run.result.evaluations:,}" if run.result else "",
                duration(run.result.seconds) if run.result else "",
            ]
            for run in self.runs
        ]
        headings = (
            "Run",
            "Question",
            "Name",
            "Algorithm",
            "Status",
            "Increase",
            "Gap",
            "Proof",
            "Evals",
            "Time",
        )
        return Grid(headings, rows, ("Run", "Increase", "Gap", "Evals", "Time")).without_empty_columns()

    def differences(self) -> dict[str, list[Any]]:
        """Each setting that isn't the same throughout, with its value in every run."""
        settings = [_settings(run) for run in self.runs]
        names = dict.fromkeys(name for each in settings for name in each)
        values = {name: [each.get(name) for each in settings] for name in names}
        return {name: row for name, row in values.items() if any(value != row[0] for value in row)}

    def differences_grid(self) -> Grid:
        rows = [
            [name, *("–" if each is None else str(each) for each in row)]
            for name, row in self.differences().items()
        ]
        return Grid(["Setting", *self._run_headings()], rows)

    def closures_grid(self) -> Grid:
        """Which run's best set holds what, the most shared first. Empty if the networks differ."""
        places = {each.id: each.label for run in self.runs if run.result for each in run.result.closures}
        sets = self._first_sets()
        members = sorted(
            {each: None for closed in sets for each in closed}, key=lambda each: -_held(each, sets)
        )
        defences = [run.result.defended if run.result and self._same_links else [] for run in self.runs]
        rows = [
            [
                str(each),
                places[each],
                *(
                    "yes" if each in closed else "defended" if each in defended else ""
                    for closed, defended in zip(sets, defences, strict=True)
                ),
            ]
            for each in dict.fromkeys([*members, *(each for defended in defences for each in defended)])
        ]
        return Grid(["Closed", "Where", *self._run_headings()], rows, ("Closed",))

    def in_common(self) -> list[ClosureId]:
        sets = self._first_sets()
        return [each for each in sets[0] if _held(each, sets) == len(sets)]

    def in_common_sentence(self) -> str:
        if len({run.request.network.digest for run in self.runs}) > 1:
            return "The networks differ, so their links can't be matched."
        return f"In every run's best set: {', '.join(map(str, self.in_common())) or 'nothing'}."

    def curves(self, axis: str) -> dict[str, list[tuple[float, float]]]:
        """Each run's best so far, by evaluations or seconds. A curve ends where its run found a cut."""
        return {
            self._curve_label(run): [
                (getattr(point, axis), point.best) for point in run.result.trace if point.best is not None
            ]
            for run in self.runs
            if run.result
        }

    def as_json(self) -> dict[str, Any]:
        return {
            "same_question": self.same_question,
            "runs": [run.as_json() | self._standing(run) for run in self.runs],
            "differences": self.differences(),
            "in_common": self.in_common(),
        }

    def _standing(self, run: Run) -> dict[str, Any]:
        best, gap = self.best_known[run.request.question_key], None
        result = run.result if run.result and run.result.is_comparable else None
        if best and result and reaches(result.fitness, best.fitness):
            gap = 0.0
        elif best and result and finite(best.fitness):
            gap = 1 - result.fitness / best.fitness
        known = best and {
            "increase": finite(best.fitness),
            "disconnected": finite(best.fitness) is None,
            "optimal": best.proven,
        }
        return {"question_number": self.question_number(run), "best_known": known, "gap": gap}

    def _curve_label(self, run: Run) -> str:
        question = "" if self.same_question else f" (Q{self.question_number(run)})"
        return f"run {run.id} {run.request.method.algorithm}{question}"

    def _gap_text(self, run: Run) -> str:
        best = self.best_known[run.request.question_key]
        if best and run.result and run.result.is_comparable and found_text(run):
            return gap_text(run.result.fitness, best.fitness)
        return ""

    @property
    def _same_links(self) -> bool:
        return len({(run.request.network.digest, run.request.question.close) for run in self.runs}) == 1

    def _first_sets(self) -> list[list[ClosureId]]:
        return [
            run.result.sets[0] if self._same_links and run.result and run.result.sets else []
            for run in self.runs
        ]

    def _run_headings(self) -> list[str]:
        return [f"Run {run.id}" for run in self.runs]


def _settings(run: Run) -> dict[str, Any]:
    request = run.request
    asked = request.question.model_dump(mode="json") | {
        name: ", ".join(getattr(request.question, name)) or None for name in ("protect", "nearest")
    }
    method = request.method.model_dump(mode="json", exclude={"parameters"})
    network = {"network": request.network.name, "reading": str(request.network.reading)}
    own = network | asked | method
    return own | {
        f"--set {name}" if name in own else name: value for name, value in request.method.parameters.items()
    }


def _held(closure: ClosureId, sets: list[list[ClosureId]]) -> int:
    return sum(closure in closed for closed in sets)


def _best_text(best: BestKnown | None, unit: Unit | None) -> str:
    if best is None:
        return ""
    value = "a cut" if finite(best.fitness) is None else amount(best.fitness, unit)
    return f" · {'optimum' if best.proven else 'best known'} {value}"
